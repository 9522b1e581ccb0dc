#include "paths/local.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <utility>

#include "paths/seasons.h"
#include "paths/summaries.h"
#include "paths/trends.h"

namespace krillcast::paths {
namespace {

constexpr std::size_t kTrendRows = 300;

struct Decomposition {
  bool is_relative{};
  std::vector<std::vector<double>> seasons;  // What each adds at its places, or what it multiplies by.
  std::vector<double> rest;
};

Decomposition Decompose(std::vector<double> values, std::span<const std::size_t> periods, bool is_relative) {
  Decomposition parts{is_relative, {}, values};
  for (const std::size_t period : periods) {
    if (!SupportsSeason(values.size(), period)) break;
    if (is_relative && parts.seasons.empty()) {
      for (double& value : values) value = std::log(value);
    }
    std::vector<double> factors = SeasonalFactors(values, period);
    for (std::size_t place = 0; place < period; ++place) {
      for (std::size_t row = place; row < values.size(); row += period) values[row] -= factors[place];
      if (is_relative) factors[place] = std::exp(factors[place]);
      for (std::size_t row = place; row < values.size(); row += period) {
        parts.rest[row] = is_relative ? parts.rest[row] / factors[place] : parts.rest[row] - factors[place];
      }
    }
    parts.seasons.push_back(std::move(factors));
  }
  return parts;
}

// The seasons of a positive series multiply, unless a factor is so small that dividing by it would swell the noise.
Decomposition Decompose(const std::vector<double>& values, std::span<const std::size_t> periods) {
  if (std::ranges::none_of(values, [](double value) { return value <= 0; })) {
    Decomposition parts = Decompose(values, periods, true);
    const auto is_usable = [](const auto& factors) { return std::ranges::min(factors) > 0.02; };
    if (std::ranges::all_of(parts.seasons, is_usable)) return parts;
  }
  return Decompose(values, periods, false);
}

// The mean absolute difference of this order.
double MeanChange(std::span<const double> values, std::size_t order) {
  double sum = 0;
  for (std::size_t row = order; row < values.size(); ++row) {
    sum += std::abs(values[row] - values[row - 1] - (order == 2 ? values[row - 1] - values[row - 2] : 0));
  }
  return values.size() > order ? sum / Real(values.size() - order) : 0;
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

History::History(const Series& series, KnownEffects effects) : series_(&series), effects_(std::move(effects)) {
  if (std::ranges::any_of(effects_.inputs, &KnownEffect::Matters)) {
    adjusted_ = series.values;
    for (std::size_t row = 0; row < rows(); ++row) {
      const double effect = effects_.At(series, row);
      adjusted_[row] = effects_.is_relative ? adjusted_[row] / effect : adjusted_[row] - effect;
    }
  }
  while (start_ < rows() && !IsPresent(values()[start_])) ++start_;
  while (first_negative_ < rows() && !std::isless(series.values[first_negative_], 0)) ++first_negative_;
}

double History::Restored(double value, std::size_t row) const {
  const double effect = effects_.At(*series_, row);
  return effects_.is_relative ? value * effect : value + effect;
}

double History::Bounded(double forecast, std::size_t origin) const {
  constexpr double kLargest = std::numeric_limits<double>::max();
  return std::fmin(std::fmax(forecast, first_negative_ < origin ? -kLargest : 0), kLargest);
}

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
  const Decomposition parts = Decompose(scaled, history.series().seasons);

  std::span<const double> recent = Latest(parts.rest, kTrendRows);
  while (!IsPresent(recent.front())) recent = recent.subspan(1);
  // Absent rows before the origin are forecast too, as the first steps.
  const std::size_t skipped = std::min(origin - end, kTrendRows);
  const TrendPath smoothing = SmoothingPath(recent, skipped + steps);
  const TrendPath theta = ThetaPath(recent, skipped + steps);
  std::vector<double> past(recent.begin(), recent.end());
  for (std::size_t row = 1; row < past.size(); ++row) past[row] = IsPresent(past[row]) ? past[row] : past[row - 1];
  const std::size_t lags = LagsOf(history.series());
  const double size = MeanChange(Latest(past, 4 * lags), 1);

  LocalPath path;
  path.rows = static_cast<std::size_t>(std::ranges::count_if(read, IsPresent));
  const double theta_share = members.smoothing == members.theta ? 0.5 : static_cast<double>(members.theta);
  for (std::size_t step = skipped; step < skipped + steps; ++step) {
    path.trend.push_back(smoothing.values[step] + theta_share * (theta.values[step] - smoothing.values[step]));
    // The model's own error, tempered by a random walk's, which one outlier or a wrong trend does not sway.
    const double mix = 0.5;
    const double model = std::sqrt(smoothing.variances[step]);
    const double walk = (size > 0 ? size : model) * std::sqrt(Real(step + 1));
    path.spreads.push_back(std::pow(model, 1 - mix) * std::pow(walk, mix));
  }
  path.inputs =
      InputsOf(past, lags, path.trend[0], std::max(size, 1e-9), {smoothing.values.back(), theta.values.back()});
  AddSeasons(parts, origin - first, unit, path);
  AddKnownEffects(history, origin, path);
  return path;
}

}  // namespace krillcast::paths
