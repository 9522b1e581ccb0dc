#pragma once
// Exponential smoothing and the Theta method, for a series whose seasons are out. Neither searches for its weights:
// a grid of them runs across the vector lanes, and its forecasts are averaged by likelihood.
#include <cstddef>
#include <span>
#include <vector>

namespace krillcast::paths {

// The share of its weight that an error keeps with each later row.
constexpr double kErrorMemory = 0.99;

struct TrendPath {
  std::vector<double> values;
  std::vector<double> variances;  // Of each step's error, with the disagreement within the grid.
};

// In both, absent rows are NaN, and the first and the last row are present.

// A level with no trend, a damped one or a full one (Hyndman, Koehler, Snyder and Grose, 2002).
TrendPath SmoothingPath(std::span<const double> values, std::size_t steps);

// A level that drifts by none, half or all of the series' slope. Half is the method of Assimakopoulos and
// Nikolopoulos (2000), in the form that Hyndman and Billah (2003) gave it.
TrendPath ThetaPath(std::span<const double> values, std::size_t steps);

}  // namespace krillcast::paths
