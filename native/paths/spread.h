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

struct PastErrors {
  Matrix values;                // In spreads, with a row for each window, a column for each step, and NaN for none.
  std::vector<double> weights;  // Of each window.
  double independent{};         // As many windows that do not overlap would hold as much.
  double periods{};             // The most that they count for in the scale, as series share the shocks of their time.
};

// The prior makes up for what the errors are too few to show.
Spread LearnSpread(const PastErrors& errors, std::span<const double> probabilities, Spread prior);

}  // namespace krillcast::paths
