#pragma once
// How the SVRs of `auto` answer to each group of their inputs.
#include <cstddef>
#include <vector>

#include "auto/filters.h"
#include "simd/kernels.h"

namespace krillcast::automatic {

// An SVR with a Gaussian kernel, among the columns and rows of the table that it was fitted on.
struct WeightedSvr {
  double weight{};
  double gamma{};
  std::vector<std::size_t> features;
  std::vector<std::size_t> rows;
  Column coefficients;
};

// For each group of columns, how much the SVRs' weighted sum loses on each query when that group is held at 0.
Columns GroupMoves(const Matrix& fitted, const std::vector<WeightedSvr>& svrs, const Matrix& queries,
                   const std::vector<std::vector<std::size_t>>& groups, const Kernels& kernels, const StopFlag& stop);

}  // namespace krillcast::automatic
