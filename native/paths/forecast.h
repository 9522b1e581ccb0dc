#pragma once
// The coming steps of one series or many, with their quantiles.
#include <atomic>
#include <cstddef>
#include <span>
#include <vector>

#include "paths/pool.h"

namespace krillcast::paths {

struct ForecastSettings {
  PoolSettings pool;
  bool is_global{};
  std::vector<double> probabilities;  // Each between 0 and 1.
};

// Sizes are standard deviations, and all is in the series' units.
struct Forecast {
  std::vector<double> paths;  // The forecast, and then each quantile. Empty if the series has no value.
  std::vector<double> season_sizes;
  std::vector<double> known_sizes;
  std::vector<double> known_slopes;  // What one unit more of each input adds, on average.
};

// `finished` counts the series.
std::vector<Forecast> ForecastAll(std::span<const Series> all, const ForecastSettings& settings, const Machine& machine,
                                  std::atomic<std::size_t>& finished);

}  // namespace krillcast::paths
