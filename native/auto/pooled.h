#pragma once
// One line through the errors of many targets' bases, which finds what is too faint for any one of them to show.
#include <cstddef>
#include <vector>

#include "auto/filters.h"

namespace krillcast::automatic {

// Standardised rows of one target, in time order. The last rows of all targets are of about the same time.
struct PooledRows {
  Matrix inputs;
  Column surprises;
  Column forecasts;  // The base's, in volatilities, on the last rows, which it was not fitted on.
};

// A slope for each input, and a last one for the base's own forecast, which is below 0 where bases follow chance. They
// are of ridge regressions, averaged by how likely each makes the data.
Column FitPooledLine(const std::vector<PooledRows>& targets, std::size_t horizon, const StopFlag& stop);

}  // namespace krillcast::automatic
