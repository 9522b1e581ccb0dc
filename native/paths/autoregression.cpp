#include "paths/autoregression.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "paths/summaries.h"
#include "runtime/algebra.h"

namespace krillcast::paths {
namespace {

// The latest rows, and those around the same place in earlier cycles. The cycle's own lag is the anchor.
std::vector<std::size_t> AutoregressiveLags(const Reading& reading) {
  const std::size_t cycle = reading.cycle;
  const std::size_t far = reading.long_cycle;
  std::vector<std::size_t> lags{1,       2,   3,       cycle - 1, cycle + 1,   cycle + 2,
                                far - 1, far, far + 1, far + 2,   far + cycle, far + cycle + 1};
  for (std::size_t cycles = 2; cycles <= (cycle == 1 ? 12U : 3U) && cycles * cycle <= far; ++cycles) {
    lags.insert(lags.end(), {cycles * cycle, cycles * cycle + 1});
  }
  std::ranges::sort(lags);
  lags.erase(std::ranges::unique(lags).begin(), lags.end());
  std::erase(lags, 0);
  std::erase(lags, cycle);
  return lags;
}

// Of the row after `before`: each lag less the anchor, then the anchor and a constant, for a return to the mean.
void FillRegressors(std::span<const double> before, std::span<const std::size_t> lags, double anchor,
                    std::span<double> regressors) {
  for (std::size_t i = 0; i < lags.size(); ++i) regressors[i] = before[before.size() - lags[i]] - anchor;
  regressors[lags.size()] = anchor;
  regressors[lags.size() + 1] = 1;
}

}  // namespace

std::vector<double> FitAutoregression(const OwnPast& past, std::size_t end) {
  const std::vector<std::size_t> lags = AutoregressiveLags(past.reading());
  const std::size_t rows =
      std::min(end - past.FirstOrigin(), std::max<std::size_t>(3000, 4 * past.reading().long_cycle));
  const std::span<const double> values = past.adjusted();
  Matrix regressors(lags.size() + 2, rows);
  std::vector<double> changes(rows);
  std::vector<double> weights(rows);
  for (std::size_t i = 0; i < rows; ++i) {
    const std::size_t row = end - rows + i;
    const double anchor = values[row - past.reading().cycle];
    FillRegressors(values.first(row), lags, anchor, regressors.Column(i));
    changes[i] = values[row] - anchor;
    // The latest row weighs most, and the first about a third as much.
    weights[i] = IsPresent(past.history().values()[row]) ? std::exp(-Real(rows - i) / Real(rows)) : 0;
  }

  const double penalty = 2 * Dot(changes, changes) / Real(rows) + 1e-12;
  const auto solve = [&] {
    Matrix weighted = regressors.Transposed();
    std::vector<double> targets = changes;
    for (std::size_t i = 0; i < rows; ++i) {
      const double root = std::sqrt(weights[i]);
      for (std::size_t column = 0; column < weighted.columns(); ++column) weighted(i, column) *= root;
      targets[i] *= root;
    }
    return RidgeRegression(weighted, targets, penalty);
  };
  // A second round with Huber's weights, so that spikes do not set the coefficients.
  std::vector<double> errors = MultiplyTransposed(regressors, solve());
  for (std::size_t i = 0; i < rows; ++i) errors[i] = std::abs(changes[i] - errors[i]);
  const double bound = 1.5 * Mean(errors);
  for (std::size_t i = 0; i < rows; ++i) weights[i] *= errors[i] > bound ? bound / errors[i] : 1;
  return solve();
}

std::vector<double> RunAutoregression(const std::vector<double>& coefficients, const OwnPast& past,
                                      std::size_t origin) {
  const Reading& reading = past.reading();
  const std::vector<std::size_t> lags = AutoregressiveLags(reading);
  Require(coefficients.size() == lags.size() + 2, "an autoregression needs a coefficient for each lag");
  const auto read = std::span(past.adjusted()).first(origin).last(LookBack(reading));
  std::vector<double> values(read.begin(), read.end());
  // An unstable fit must not run away: it may go a little faster than the series could have gone.
  const auto [lowest, highest] = std::ranges::minmax(values);
  std::vector<double> regressors(coefficients.size());
  std::vector<double> path(past.steps());
  for (std::size_t step = 0; step < path.size(); ++step) {
    const double anchor = values[values.size() - reading.cycle];
    FillRegressors(values, lags, anchor, regressors);
    const double room = (highest - lowest) * (1 + 2 * Real(step) / Real(read.size())) + 1;
    values.push_back(std::clamp(anchor + Dot(regressors, coefficients), lowest - room, highest + room));
    path[step] = past.history().Restored(reading.centre + reading.size * values.back(), origin + step);
  }
  return path;
}

}  // namespace krillcast::paths
