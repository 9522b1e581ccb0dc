#include "paths/spread.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "paths/series.h"

namespace krillcast::paths {
namespace {

// The mean absolute error over a few steps around this one. NaN if there is none.
double ScaleAt(const Matrix& errors, std::size_t step) {
  // One break in a series that had been almost flat would outweigh all other errors.
  constexpr double kLargestError = 10;
  const std::size_t reach = std::min<std::size_t>(step / 4, 6);
  double sum = 0;
  double count = 0;
  for (std::size_t near = step - reach; near < std::min(step + reach + 1, errors.columns()); ++near) {
    for (const double error : errors.Column(near)) {
      sum += IsPresent(error) ? std::min(std::abs(error), kLargestError) : 0;
      count += IsPresent(error) ? 1 : 0;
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

Spread LearnSpread(const Matrix& errors, double independent, std::span<const double> probabilities, Spread prior) {
  std::vector<double> standardised;
  for (std::size_t step = 0; step < errors.columns(); ++step) {
    const double scale = ScaleAt(errors, step);
    if (std::isnan(scale)) continue;
    // Windows that overlap are still independent in their first steps.
    const double count = std::min(Real(errors.rows()), independent * Real(errors.columns()) / Real(step + 1));
    prior.scales[step] = std::lerp(prior.scales[step], scale, count / (count + 3));
    for (const double error : errors.Column(step)) {
      if (IsPresent(error / scale)) standardised.push_back(error / scale);
    }
  }
  if (standardised.empty()) return prior;
  std::ranges::sort(standardised);
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    const double seen = standardised[static_cast<std::size_t>(probabilities[i] * Real(standardised.size() - 1) + 0.5)];
    const double in_tail = independent * std::min(probabilities[i], 1 - probabilities[i]);
    prior.shape[i] = std::lerp(prior.shape[i], seen, in_tail / (in_tail + 3));
  }
  return prior;
}

}  // namespace krillcast::paths
