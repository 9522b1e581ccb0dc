#include "paths/spread.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "paths/series.h"

namespace krillcast::paths {
namespace {

// The prior counts for so many errors.
constexpr double kPriorErrors = 3;

// The mean absolute error over a few steps around this one. NaN if there is none.
double ScaleAt(const PastErrors& errors, std::size_t step) {
  // One break in a series that had been almost flat would outweigh all other errors.
  constexpr double kLargestError = 10;
  const std::size_t reach = std::min<std::size_t>(step / 4, 6);
  double sum = 0;
  double count = 0;
  for (std::size_t near = step - reach; near < std::min(step + reach + 1, errors.values.columns()); ++near) {
    for (std::size_t row = 0; row < errors.values.rows(); ++row) {
      if (!IsPresent(errors.values(row, near))) continue;
      sum += errors.weights[row] * std::min(std::abs(errors.values(row, near)), kLargestError);
      count += errors.weights[row];
    }
  }
  return sum / count;
}

}  // namespace

Spread PriorSpread(std::size_t steps, std::span<const double> probabilities) {
  Spread spread{std::vector<double>(steps, 1), {}};
  // Like a learnt shape, it has a mean absolute value of 1.
  for (const double p : probabilities) spread.shape.push_back(std::log(p / (1 - p)) / (2 * std::numbers::ln2));
  return spread;
}

Spread LearnSpread(const PastErrors& errors, std::span<const double> probabilities, Spread prior) {
  const Matrix& values = errors.values;
  std::vector<std::pair<double, double>> standardised;  // Each with its weight.
  for (std::size_t step = 0; step < values.columns(); ++step) {
    const double scale = ScaleAt(errors, step);
    if (std::isnan(scale)) continue;
    // Windows that overlap are still independent in their first steps.
    const double count =
        std::min({Real(values.rows()), errors.periods, errors.independent * Real(values.columns()) / Real(step + 1)});
    prior.scales[step] = std::lerp(prior.scales[step], scale, count / (count + kPriorErrors));
    for (std::size_t row = 0; row < values.rows(); ++row) {
      if (IsPresent(values(row, step) / scale))
        standardised.emplace_back(values(row, step) / scale, errors.weights[row]);
    }
  }
  if (standardised.empty()) return prior;
  std::ranges::sort(standardised);
  double total = 0;
  for (auto& [error, weight] : standardised) weight = total += weight;
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    const auto seen =
        std::ranges::lower_bound(standardised, probabilities[i] * total, {}, &std::pair<double, double>::second);
    const double in_tail = errors.independent * std::min(probabilities[i], 1 - probabilities[i]);
    prior.shape[i] = std::lerp(prior.shape[i], seen->first, in_tail / (in_tail + kPriorErrors));
  }
  return prior;
}

}  // namespace krillcast::paths
