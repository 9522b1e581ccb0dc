#pragma once
// Classical decomposition, with factors that may drift and that are shrunk by how well they repeat.
#include <cstddef>
#include <span>
#include <vector>

namespace krillcast::paths {

// Whether so many rows can tell a season of this length from noise.
bool SupportsSeason(std::size_t rows, std::size_t period);

// The centred mean over `width` rows, continued as a line at both ends. Needs more rows than that.
std::vector<double> MovingAverage(std::span<const double> values, std::size_t width);

// What the season adds at each of its places, of which row 0 has the first. Absent rows are NaN, and row 0 is not.
std::vector<double> SeasonalFactors(std::span<const double> values, std::size_t period);

}  // namespace krillcast::paths
