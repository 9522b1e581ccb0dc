#pragma once
#include <cstddef>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/random.h"

namespace krillcast {

// Cells of near rows and equal size. A range of cells is halved by a plane across its rows' longest direction.
struct Partition {
  // Plane p lies between cells p and p + 1. Its column has a direction, and then a threshold.
  Matrix planes;
  std::vector<std::vector<std::size_t>> cells;
};

// By the first `features` columns.
Partition PartitionRows(const Matrix& x, std::size_t features, std::size_t cells, RandomStream& random);

std::size_t CellOf(const Matrix& planes, const Matrix& x, std::size_t row);

// The first `count` places get a random choice of the items.
void ShuffleFirst(std::vector<std::size_t>& items, std::size_t count, RandomStream& random);

}  // namespace krillcast
