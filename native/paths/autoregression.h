#pragma once
// A seasonal autoregression, shrunk toward the value of a cycle ago and iterated along the path.
#include <cstddef>
#include <vector>

#include "paths/own_past.h"

namespace krillcast::paths {

// Its coefficients, from the rows before `end`.
std::vector<double> FitAutoregression(const OwnPast& past, std::size_t end);

// In the series' units.
std::vector<double> RunAutoregression(const std::vector<double>& coefficients, const OwnPast& past, std::size_t origin);

}  // namespace krillcast::paths
