#pragma once
// The quantiles of a path's errors, learnt from errors that were out of sample.
#include <span>
#include <vector>

#include "runtime/matrix.h"

namespace krillcast::paths {

// In a LocalPath's spreads, the quantile at a step is its scale times the shape at that probability.
struct Spread {
  std::vector<double> scales;
  std::vector<double> shape;  // Each tail has its own size.
};

// What to expect with no errors to go by: a logistic law, whose tails are a little heavier than the normal's.
Spread PriorSpread(std::size_t steps, std::span<const double> probabilities);

// `errors` has a row for each window and a column for each step, and NaN for none. They count for `independent`
// windows, and the prior makes up for what those are too few to show.
Spread LearnSpread(const Matrix& errors, double independent, std::span<const double> probabilities, Spread prior);

}  // namespace krillcast::paths
