#pragma once
#include <cmath>
#include <cstddef>
#include <vector>

namespace krillcast::paths {

// A series on a regular grid, in its own units. An origin is a number of rows: a forecast reads those before it.
struct Series {
  std::vector<double> values;        // NaN where a row is absent.
  std::vector<std::size_t> seasons;  // Their lengths in rows, shortest first, each 2 or more.
  // Inputs that are known ahead. Each should go on for the steps after the values.
  std::vector<std::vector<double>> known;

  [[nodiscard]] std::size_t ShortestSeason() const { return seasons.empty() ? 1 : seasons.front(); }
  [[nodiscard]] std::size_t LongestSeason() const { return seasons.empty() ? 1 : seasons.back(); }
  // NaN beyond the input's end.
  [[nodiscard]] double Known(std::size_t input, std::size_t row) const {
    return row < known[input].size() ? known[input][row] : std::nan("");
  }
};

inline bool IsPresent(double value) { return std::isfinite(value); }

// A count in arithmetic.
inline double Real(std::size_t count) { return static_cast<double>(count); }

}  // namespace krillcast::paths
