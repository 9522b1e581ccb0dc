#pragma once
// Paths in a backtest or a forecaster: a fit, and then a forecast at each later origin.
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "paths/long_past.h"
#include "paths/pool.h"

namespace krillcast::paths {

// All that one series' forecasts need of its fit. It counts no rows, so the series may lose its first.
struct OwnFit {
  std::size_t steps{};
  Members members;
  KnownEffects known;
  std::optional<Pool> pool;  // Unless a shared one serves it.
  std::optional<LongPast> long_past;
};

// One for each kind of series among them.
std::vector<Pool> FitSharedPools(std::span<const Series> all, const PoolSettings& settings, const Machine& machine);

OwnFit FitOwn(const Series& series, std::span<const Pool> shared, const PoolSettings& settings, const Machine& machine);

// Origin by origin, from `first` up to the series' end, each from the rows before it. NaN where there are none.
std::vector<double> WalkPaths(const OwnFit& own, std::span<const Pool> shared, const Series& series, std::size_t first,
                              const StopFlag& stop);

}  // namespace krillcast::paths
