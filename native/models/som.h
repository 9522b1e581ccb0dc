#pragma once
// A recurrent self-organising map (Koskela, Varsta, Heikkonen and Kaski, 1998) on a growing tree of cells.
// Each column of `windows` is one row of the series: a price window, then its EMA window.
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"

namespace krillcast {

struct SomMetric {
  double leak{};          // Beta of the leaky difference. 1 gives a map without memory.
  double price_weight{};  // The EMA half of a distance gets the rest.
};

struct SomGrowth {
  std::size_t max_cells{};
  std::size_t epochs{};  // after each split
};

// One prototype per cell.
using Som = std::vector<std::vector<double>>;

// The map at every size from one cell up. Each comes from splitting the cell of the largest total distance.
// Growth ends early when no cell has any spread.
std::vector<Som> GrowSom(const Matrix& windows, const SomMetric& metric, const SomGrowth& growth, const StopFlag& stop);

struct SomAssignment {
  std::vector<std::size_t> cells;
  std::vector<double> distances;
};

// Each window's winning cell, which depends on that window and earlier ones only.
SomAssignment AssignCells(const Som& map, const Matrix& windows, const SomMetric& metric);

}  // namespace krillcast
