#include "paths/local.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "paths/growth.h"
#include "paths/seasons.h"
#include "paths/summaries.h"
#include "paths/trends.h"

namespace krillcast::paths {
namespace {

constexpr std::size_t kTrendRows = 300;

// The row that stands furthest from both its neighbours, if that is far beyond any usual change. 0 for none.
std::size_t SpikeIn(std::span<const double> values) {
  constexpr std::size_t kFewestRows = 12;
  constexpr double kUsualChanges = 15;
  std::size_t spike = 0;
  double furthest = 0;
  std::vector<double> changes;
  changes.reserve(values.size());
  for (std::size_t row = 1; row + 1 < values.size(); ++row) {
    const double rise = values[row] - values[row - 1];
    const double fall = values[row] - values[row + 1];
    const double distance = rise * fall > 0 ? std::min(std::abs(rise), std::abs(fall)) : 0;
    if (distance > furthest) spike = row;
    furthest = std::max(furthest, distance);
    changes.push_back(std::abs(rise));
  }
  // Where most rows do not change, as in a sparse count, the spikes are the series.
  const double usual = Median(std::move(changes));
  return values.size() >= kFewestRows && usual > 1e-9 && furthest > kUsualChanges * usual ? spike : 0;
}

// A few spikes are taken as absent, or they would lift the level and return with each season.
Decomposition DecomposeWithoutSpikes(std::vector<double> values, std::span<const std::size_t> periods) {
  constexpr int kMostSpikes = 3;
  for (int removed = 0;; ++removed) {
    Decomposition parts = Decompose(values, periods);
    const std::size_t spike = removed < kMostSpikes ? SpikeIn(parts.rest) : 0;
    if (spike == 0) return parts;
    values[spike] = std::nan("");
  }
}

// The latest changes' mean size over the root mean square of all. It turns the members' deviation into a mean
// absolute error that is up to date, and that one outlier does not sway.
double Turbulence(std::span<const double> values) {
  constexpr double kRecentMemory = 0.95;
  double sizes = 0;
  double latest = 0;
  double squares = 0;
  double all = 0;
  for (std::size_t row = 1; row < values.size(); ++row) {
    const double change = values[row] - values[row - 1];
    sizes = sizes * kRecentMemory + std::abs(change);
    latest = latest * kRecentMemory + 1;
    squares = squares * kErrorMemory + change * change;
    all = all * kErrorMemory + 1;
  }
  return squares > 0 ? std::max(sizes / latest / std::sqrt(squares / all), 0.1) : 1;
}

// The members' errors are those of rows that also gave the level, the slope and the season, so they are too small.
std::vector<double> SpreadsOf(const TrendPath& smoothing, const TrendPath& theta, std::span<const double> past,
                              std::size_t period, std::size_t rows) {
  const double turbulence = Turbulence(past);
  const double first = (smoothing.variances[0] + theta.variances[0]) / 2;
  std::vector<double> spreads(smoothing.variances.size());
  for (std::size_t step = 0; step < spreads.size(); ++step) {
    const double variance = (smoothing.variances[step] + theta.variances[step]) / 2;
    // A few rows along a line may still be those of a random walk.
    const double walk = first * Real(step) * std::min(1.0, std::pow(8 / Real(rows), 2));
    spreads[step] = turbulence * std::sqrt(variance * (1 + Real(3 + 2 * period + step) / Real(rows)) + walk);
  }
  return spreads;
}

std::span<const double> Latest(std::span<const double> values, std::size_t count) {
  return values.last(std::min(count, values.size()));
}

// Nearer rows weigh more in the kernel's distance. `ends` are where the members' paths end.
std::vector<double> InputsOf(std::span<const double> past, std::size_t lags, double level, double size,
                             std::initializer_list<double> ends) {
  const auto tamed = [level, size](double value) { return std::asinh((value - level) / size / 2); };
  std::vector<double> inputs;
  inputs.reserve(lags + 10);
  for (std::size_t lag = 1; lag <= lags; ++lag) {
    inputs.push_back(tamed(past[past.size() - std::min(lag, past.size())]) / std::sqrt(Real(lag)));
  }
  for (const std::size_t rows : {lags / 2, lags, 2 * lags, 4 * lags})
    inputs.push_back(tamed(Mean(Latest(past, rows))) / 2);
  for (const double end : ends) inputs.push_back(tamed(end) / 2);
  inputs.push_back(1.5 * std::clamp((past.back() - past.front()) / Real(past.size()) / size, -2.0, 2.0));
  inputs.push_back(MeanChange(Latest(past, 4 * lags), 2) / size);
  inputs.push_back(0.3 * std::min(std::log1p(std::abs(level) / size), 8.0));
  inputs.push_back(0.3 * std::log(Real(past.size())));
  return inputs;
}

// `after` is the number of rows from the start of the decomposition to the origin.
void AddSeasons(const Decomposition& parts, std::size_t after, double unit, LocalPath& path) {
  path.factors.assign(path.trend.size(), unit);
  path.shifts.assign(path.trend.size(), 0);
  for (const std::vector<double>& season : parts.seasons) {
    for (std::size_t step = 0; step < path.trend.size(); ++step) {
      const double factor = season[(after + step) % season.size()];
      path.factors[step] *= parts.is_relative ? factor : 1;
      path.shifts[step] += parts.is_relative ? 0 : factor * unit;
    }
    path.season_sizes.push_back(Deviation(season) * (parts.is_relative ? std::abs(path.trend[0]) : 1) * unit);
  }
}

void AddKnownEffects(const History& history, std::size_t origin, LocalPath& path) {
  if (history.effects().inputs.empty()) return;
  for (std::size_t step = 0; step < path.trend.size(); ++step) {
    if (history.effects().is_relative) path.factors[step] = history.Restored(path.factors[step], origin + step);
    path.shifts[step] = history.Restored(path.shifts[step], origin + step);
  }
}

}  // namespace

double LocalPath::Error(std::size_t step, double actual) const {
  return spreads[step] > 0 ? (actual - Value(step)) / (spreads[step] * factors[step]) : std::nan("");
}

std::size_t ReachOf(const Series& series) { return std::max(kTrendRows, 6 * series.LongestSeason()); }

std::size_t LagsOf(const Series& series) { return std::clamp<std::size_t>(2 * series.ShortestSeason(), 6, 26); }

LocalPath ForecastLocally(const History& history, std::size_t origin, std::size_t steps, const Members& members) {
  const std::span<const double> all = history.values();
  std::size_t end = origin;
  while (!IsPresent(all[end - 1])) --end;
  std::size_t first = end - std::min(end, ReachOf(history.series()));
  while (!IsPresent(all[first])) ++first;
  const std::span<const double> read = all.subspan(first, end - first);
  const double unit = UnitOf(read);
  std::vector<double> scaled(read.begin(), read.end());
  for (double& value : scaled) value /= unit;
  const Decomposition parts = DecomposeWithoutSpikes(std::move(scaled), history.series().seasons);

  std::span<const double> recent = Latest(parts.rest, kTrendRows);
  while (!IsPresent(recent.front())) recent = recent.subspan(1);
  // Absent rows before the origin are forecast too, as the first steps.
  const std::size_t skipped = std::min(origin - end, kTrendRows);
  const std::vector<double> logs =
      members.smoothing && members.theta && Compounds(recent) ? LogsOf(recent) : std::vector<double>();
  const auto path_by = [&](const auto& method) {
    return logs.empty() ? method(recent, skipped + steps) : Compounded(method(logs, skipped + steps), logs);
  };
  const TrendPath smoothing = path_by(SmoothingPath);
  const TrendPath theta = path_by(ThetaPath);
  std::vector<double> past(recent.begin(), recent.end());
  for (std::size_t row = 1; row < past.size(); ++row) past[row] = IsPresent(past[row]) ? past[row] : past[row - 1];
  const std::size_t lags = LagsOf(history.series());
  const double size = MeanChange(Latest(past, 4 * lags), 1);

  LocalPath path;
  path.rows = static_cast<std::size_t>(std::ranges::count_if(read, IsPresent));
  const double theta_share = members.smoothing == members.theta ? 0.5 : static_cast<double>(members.theta);
  for (std::size_t step = skipped; step < skipped + steps; ++step) {
    path.trend.push_back(smoothing.values[step] + theta_share * (theta.values[step] - smoothing.values[step]));
  }
  // So few values cannot tell a level from a trend.
  if (path.rows < 4) std::ranges::fill(path.trend, recent.back());
  path.spreads = SpreadsOf(smoothing, theta, past, parts.seasons.empty() ? 0 : parts.seasons.front().size(), path.rows);
  path.spreads.erase(path.spreads.begin(), path.spreads.end() - std::ssize(path.trend));
  path.inputs =
      InputsOf(past, lags, path.trend[0], std::max(size, 1e-9), {smoothing.values.back(), theta.values.back()});
  AddSeasons(parts, origin - first, unit, path);
  AddKnownEffects(history, origin, path);
  return path;
}

}  // namespace krillcast::paths
