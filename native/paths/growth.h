#pragma once
// Compound growth and decay, which a line falls ever further behind. Such a series is smoothed in logarithms.
#include <span>

#include "paths/trends.h"

namespace krillcast::paths {

// Whether the values are positive, and one steady rate explains their changes far better than one amount does.
bool Compounds(std::span<const double> values);

// The path of `logs` in the values' units. It compounds by no more than they did, and then goes on as a line.
TrendPath Compounded(TrendPath path, std::span<const double> logs);

}  // namespace krillcast::paths
