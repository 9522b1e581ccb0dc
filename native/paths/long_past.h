#pragma once
// What a long series learns from its own past, and the backtest that says how much of it to use.
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "paths/own_past.h"
#include "paths/pool.h"

namespace krillcast::paths {

// The weights sum to 1 or less, and the local forecast has the rest. A member with no weight is not fitted.
struct LongPast {
  Reading reading;
  double autoregression_weight{};
  std::vector<double> autoregression;
  double paths_weight{};
  std::shared_ptr<const Predictor> paths;
  double steps_weight{};
  std::shared_ptr<const Predictor> steps;

  // Moves the local paths of these origins, which are in order, to the blend of all members.
  void Blend(const OwnPast& past, std::span<const std::size_t> origins, std::span<LocalPath> local,
             const StopFlag& stop) const;
};

struct LongPastFit {
  LongPast members;
  PastErrors errors;  // Of the blend, in the backtest.
};

// Nothing for a series that is too short for a backtest. With `is_for_last_origin`, it learns only from origins at
// the same place in the cycle as the series' end.
std::optional<LongPastFit> FitLongPast(const History& history, const Pool& pool, const PoolSettings& settings,
                                       bool is_for_last_origin, const Machine& machine);

}  // namespace krillcast::paths
