#pragma once
// Classical decomposition, with factors that may drift and that are shrunk by how well they repeat.
#include <cstddef>
#include <span>
#include <vector>

namespace krillcast::paths {

// The centred mean over `width` rows, continued as a line at both ends. Needs more rows than that.
std::vector<double> MovingAverage(std::span<const double> values, std::size_t width);

struct Decomposition {
  bool is_relative{};
  // What each adds at its places, or what it multiplies by. Those that the rows are too few for are left out.
  std::vector<std::vector<double>> seasons;
  std::vector<double> rest;
};

// The seasons of a positive series multiply, unless they are large and adding them leaves a clearly smoother rest.
// Absent rows are NaN, and the first row is not.
Decomposition Decompose(const std::vector<double>& values, std::span<const std::size_t> periods);

}  // namespace krillcast::paths
