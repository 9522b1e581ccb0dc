#pragma once
// The local forecast: seasons, smoothing and Theta, fitted afresh to the rows just before an origin.
#include <cstddef>
#include <vector>

#include "paths/history.h"

namespace krillcast::paths {

struct Members {
  bool smoothing = true;
  bool theta = true;
  bool kernel = true;  // The pool's correction, and all that a long series learns from its own past.
};

// Its trend is in units of its own, with the seasons and known effects out.
struct LocalPath {
  std::vector<double> trend;
  std::vector<double> spreads;  // The size of each step's error.
  std::vector<double> factors;
  std::vector<double> shifts;
  std::vector<double> inputs;        // The past's shape, free of its level and size, for the pool.
  std::vector<double> season_sizes;  // In the series' units. One for each season that the rows support.
  std::size_t rows{};                // That are present among those that it read.

  [[nodiscard]] double Value(std::size_t step) const { return trend[step] * factors[step] + shifts[step]; }
  // In spreads. NaN if the value is absent, or the past had no error to measure it by.
  [[nodiscard]] double Error(std::size_t step, double actual) const;
};

// How many of the latest rows a forecast reads.
std::size_t ReachOf(const Series& series);

// How many single values of the past `inputs` holds. Series that agree in it can share a pool.
std::size_t LagsOf(const Series& series);

// Needs a row before the origin to be present.
LocalPath ForecastLocally(const History& history, std::size_t origin, std::size_t steps, const Members& members);

}  // namespace krillcast::paths
