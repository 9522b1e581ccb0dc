#include "paths/forecast.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "paths/batch.h"
#include "paths/long_past.h"
#include "paths/spread.h"
#include "paths/summaries.h"

namespace krillcast::paths {
namespace {

// Fewer values than these say too little of their own error.
constexpr std::size_t kFewRows = 6;

// What the series of one pool share.
struct Lessons {
  Pool pool;
  Spread spread;
  double relative_change{};  // From one row to the next, for a series that is too short to show its own.
};

double RelativeChange(std::span<const History* const> histories) {
  std::vector<double> changes;
  for (const History* history : histories) {
    const std::span<const double> values = history->values();
    for (std::size_t back = 1; back < std::min<std::size_t>(values.size(), 4) && values.size() >= kFewRows; ++back) {
      changes.push_back(std::abs(values[values.size() - back] / values[values.size() - back - 1] - 1));
    }
  }
  const double typical = 1.5 * Median(std::move(changes));
  return typical > 0 ? typical : 0.2;
}

Lessons LearnFrom(std::span<const History* const> histories, const ForecastSettings& settings, const Machine& machine) {
  PoolFit fit = FitPool(histories, settings.pool, machine);
  Spread prior = PriorSpread(settings.pool.steps, settings.probabilities);
  if (!settings.pool.needs_errors) return {std::move(fit.pool), std::move(prior), 0};
  return {std::move(fit.pool), LearnSpread(fit.errors, settings.probabilities, std::move(prior)),
          RelativeChange(histories)};
}

// A very short series counts the others' change as one error of its own, and allows for having so few.
void BorrowSpreads(double relative_change, LocalPath& path) {
  const double errors = Real(path.rows - 1);
  for (std::size_t step = 0; step < path.trend.size(); ++step) {
    const double borrowed = relative_change * std::abs(path.trend[0]) * std::sqrt(Real(step + 1));
    const double variance = (errors * path.spreads[step] * path.spreads[step] + borrowed * borrowed) / (errors + 1);
    path.spreads[step] = std::sqrt(variance) * (1 + 1 / (errors + 2));
  }
}

void AddQuantiles(const History& history, const LocalPath& path, const Spread& spread,
                  std::span<const double> probabilities, std::vector<double>& paths) {
  const bool has_counts =
      std::ranges::none_of(history.series().values, [](double value) { return value - std::floor(value) > 0; });
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    // A quantile lies on its own side of the forecast, and no nearer to it than one that is less extreme.
    const bool is_lower = probabilities[i] < 0.5;
    double shape = 0;
    for (std::size_t other = 0; other < probabilities.size(); ++other) {
      const double p = probabilities[other];
      if (is_lower && p < 0.5 && p >= probabilities[i]) shape = std::min(shape, spread.shape[other]);
      if (!is_lower && p > 0.5 && p <= probabilities[i]) shape = std::max(shape, spread.shape[other]);
    }
    double width = 0;
    for (std::size_t step = 0; step < path.trend.size(); ++step) {
      width = std::max(width, spread.scales[step] * path.spreads[step]);
      // From the bounded forecast, so that a trend below 0 does not take the upper end with it.
      const double end = history.Bounded(paths[step] + shape * width * path.factors[step], history.rows());
      // A lower end just above 0 would leave out the commonest value of a sparse count.
      paths.push_back(has_counts && shape < 0 && end > 0 && end < 0.5 ? 0 : end);
    }
  }
}

void MeasureKnownEffects(const History& history, Forecast& forecast) {
  const KnownEffects& effects = history.effects();
  if (effects.inputs.empty()) return;
  const std::size_t rows = std::min(history.rows(), ReachOf(history.series()));
  const double level = Mean(std::span(history.values()).last(rows));
  for (std::size_t input = 0; input < effects.inputs.size(); ++input) {
    const KnownEffect& effect = effects.inputs[input];
    std::vector<double> values(rows);
    std::vector<double> parts(rows);
    for (std::size_t i = 0; i < rows; ++i) {
      values[i] = history.series().Known(input, history.rows() - rows + i);
      parts[i] = effects.is_relative ? level * std::expm1(std::min(effect.At(values[i]), 7.0)) : effect.At(values[i]);
    }
    forecast.known_sizes.push_back(Deviation(parts));
    const double mean = Mean(values);
    const double deviation = Deviation(values);
    for (std::size_t i = 0; i < rows; ++i) parts[i] *= (values[i] - mean) / deviation;
    forecast.known_slopes.push_back(deviation > 0 ? Mean(parts) / deviation : 0);
  }
}

Forecast Finish(const History& history, LocalPath path, const Lessons& lessons, const ForecastSettings& settings,
                const Machine& machine) {
  const std::size_t origin = history.rows();
  Spread spread = lessons.spread;
  if (const auto fit = FitLongPast(history, lessons.pool, settings.pool, true, machine)) {
    const OwnPast past(history, fit->members.reading, settings.pool.steps);
    fit->members.Blend(past, {&origin, 1}, {&path, 1}, machine.stop);
    if (settings.pool.needs_errors) spread = LearnSpread(fit->errors, settings.probabilities, std::move(spread));
  }
  if (path.rows < kFewRows) BorrowSpreads(lessons.relative_change, path);

  Forecast forecast;
  for (std::size_t step = 0; step < settings.pool.steps; ++step) {
    forecast.paths.push_back(history.Bounded(path.Value(step), origin));
  }
  AddQuantiles(history, path, spread, settings.probabilities, forecast.paths);
  forecast.season_sizes = std::move(path.season_sizes);
  MeasureKnownEffects(history, forecast);
  return forecast;
}

}  // namespace

std::vector<Forecast> ForecastAll(std::span<const Series> all, const ForecastSettings& settings, const Machine& machine,
                                  std::atomic<std::size_t>& finished) {
  const Batch batch(all, machine.stop);
  std::vector<Forecast> forecasts(all.size());
  const auto forecast_some = [&](std::span<const History* const> some, const Lessons& lessons) {
    std::vector<LocalPath> paths;
    for (const History* history : some) {
      machine.stop.ThrowIfRequested();
      paths.push_back(ForecastLocally(*history, history->rows(), settings.pool.steps, settings.pool.members));
    }
    lessons.pool.Correct(paths, machine.stop);
    for (std::size_t i = 0; i < some.size(); ++i, ++finished) {
      forecasts[batch.IndexOf(some[i])] = Finish(*some[i], std::move(paths[i]), lessons, settings, machine);
    }
  };
  for (const std::vector<const History*>& kind : batch.Kinds()) {
    std::optional<Lessons> shared;
    if (settings.is_global) shared = LearnFrom(kind, settings, machine);
    // The pool predicts a block of series faster than one at a time.
    const std::size_t block = shared ? std::clamp<std::size_t>(kind.size() / 64, 1, 32) : 1;
    ThreadPool::ShareOut((kind.size() + block - 1) / block, [&](std::size_t part) {
      const auto some = std::span(kind).subspan(part * block, std::min(block, kind.size() - part * block));
      if (shared) {
        forecast_some(some, *shared);
      } else {
        forecast_some(some, LearnFrom(some, settings, machine));
      }
    });
  }
  return forecasts;
}

}  // namespace krillcast::paths
