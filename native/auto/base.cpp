#include "auto/base.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "runtime/algebra.h"

namespace krillcast::automatic {
namespace {

// Errors below this are rounding, or as good as.
constexpr double kLeastError = 1e-6;
// Errors of more volatilities than this count by their size and not by its square, as in Huber's loss.
constexpr double kOutlying = 2;

struct Penalties {
  double intercept;
  double past;
  double seasonal_lag;
  double slot;

  [[nodiscard]] double On(Role role) const {
    if (role == Role::kIntercept) return intercept;
    if (role == Role::kSeasonalLag) return seasonal_lag;
    return role == Role::kSlot ? slot : past;
  }
};

constexpr Penalties kMild{0.01, 1, 30, 10};

Column PenaltyOfEach(const Regressors& regressors, const Penalties& penalties, double overlap) {
  Column result(regressors.costs.size());
  for (std::size_t j = 0; j < result.size(); ++j) {
    result[j] = overlap * (regressors.costs[j] * penalties.On(regressors.roles[j]));
  }
  return result;
}

// Every part can be off, so the base can be the mean or no change, and has a season only if the data shows one.
Columns PenaltyGrid(const Regressors& regressors, double overlap) {
  constexpr double kOff = 1e9;
  Columns grid;
  for (const double intercept : {0.01, kOff}) {
    for (const double past : {0.01, 0.1, 1.0, 10.0, 100.0, 1000.0, kOff}) {
      for (const double seasonal_lag : {10.0, 300.0, kOff}) {
        for (const double slot : {0.1, 30.0, kOff}) {
          grid.push_back(PenaltyOfEach(regressors, {intercept, past, seasonal_lag, slot}, overlap));
        }
      }
    }
  }
  // Without a season, its penalties change nothing.
  grid.erase(std::ranges::unique(grid).begin(), grid.end());
  return grid;
}

Column Sizes(Column values) {
  for (double& value : values) value = std::abs(value);
  return values;
}

Column AveragingOne(Column weights) {
  const double average = Average(weights);
  for (double& weight : weights) weight /= average;
  return weights;
}

// How many of the errors tell as much of their mean as one independent error would: from 1 to the horizon.
double OverlapOf(Column errors, std::size_t horizon) {
  const double centre = Average(errors);
  for (double& error : errors) error -= centre;
  const Values all = errors;
  const double squares = Dot(all, all);
  double products = 0;
  for (std::size_t lag = 1; lag < std::min(horizon, all.size()); ++lag) {
    products += Dot(all.subspan(lag), all.first(all.size() - lag));
  }
  return squares > 0 ? std::clamp(1 + 2 * products / squares, 1.0, static_cast<double>(horizon)) : 1;
}

void Forecast(Values coefficients, BaseRun& run) {
  run.forecasts = Combined(run.regressors.columns, coefficients);
  run.errors = run.regressors.outcomes;
  for (std::size_t row = 0; row < run.errors.size(); ++row) run.errors[row] -= run.forecasts[row];
}

// Mostly the size of the latest errors that are known. The typical one keeps a calm spell from counting for too much.
Column VolatilityOf(const Column& errors, double typical_error, const Target& target) {
  const double normal_deviation = std::sqrt(std::numbers::pi / 2);
  Column result =
      Lagged(TrailingMean(Sizes(errors), 12 * target.horizon), target.horizon - 1, target.values.size() + 1);
  for (double& recent : result) recent = normal_deviation * (0.7 * recent + 0.3 * typical_error);
  return result;
}

}  // namespace

Base FitBase(const Target& target, const FittingRows& sample, const StopFlag& stop) {
  Base base;
  base.scaling = ScalingOf(target, sample.rows);
  BaseRun run;
  run.regressors = RegressorsOf(target, base.scaling);
  Regression regression{run.regressors.columns, run.regressors.outcomes, sample.rows, AveragingOne(sample.recency)};
  // The weights come from the errors, so each fit prepares the next.
  const auto fit = [&](const Columns& penalties, double overlap) {
    base.coefficients = AverageRidges(regression, penalties, stop, overlap);
    Forecast(base.coefficients, run);
    base.typical_error = std::max(kLeastError, Average(Sizes(Picked(run.errors, sample.rows))));
    run.volatility = VolatilityOf(run.errors, base.typical_error, target);
    regression.weights = RowWeights(run, sample);
  };
  const auto horizon = static_cast<double>(target.horizon);
  fit({PenaltyOfEach(run.regressors, kMild, horizon)}, horizon);
  // Errors that share their shocks hold less evidence than their number suggests.
  const double overlap = OverlapOf(Picked(run.errors, sample.rows), target.horizon);
  const Columns grid = PenaltyGrid(run.regressors, overlap);
  fit(grid, overlap);
  fit(grid, overlap);
  return base;
}

BaseRun RunBase(const Target& target, const Base& base) {
  BaseRun run;
  run.regressors = RegressorsOf(target, base.scaling);
  Forecast(base.coefficients, run);
  run.volatility = VolatilityOf(run.errors, base.typical_error, target);
  return run;
}

Column RowWeights(const BaseRun& run, const FittingRows& sample) {
  Column weights = sample.recency;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double expected = run.volatility[sample.rows[i]];
    const double error = std::abs(run.errors[sample.rows[i]]);
    weights[i] = weights[i] / (expected * expected) * std::min(1.0, kOutlying * expected / error);
  }
  return AveragingOne(std::move(weights));
}

Column MildPenalties(const Regressors& regressors) { return PenaltyOfEach(regressors, kMild, 1); }

}  // namespace krillcast::automatic
