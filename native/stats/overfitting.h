#pragma once
#include <cstddef>
#include <span>
#include <vector>

#include "runtime/stop_flag.h"

namespace krillcast {

struct Sums {
  double returns{};
  double squares{};
};

Sums SumsOf(std::span<const double> returns);

// Cuts the returns into blocks whose sizes differ by at most one, and appends each block's sum and sum of squares.
void AppendBlockSums(std::span<const double> returns, std::size_t blocks, std::vector<double>& sums);

struct Overfitting {
  // For each way to choose half of the blocks: log(w / (1 - w)), where w is the rank, over strategies + 1, that the
  // best strategy of that half has in the other half. Equals share their ranks.
  std::vector<double> logits;
  // The ways in which that strategy lost money in the other half.
  std::size_t losses{};
};

// Combinatorially symmetric cross-validation (Bailey, Borwein, López de Prado and Zhu, 2017), by the Sharpe ratio.
// `sums` holds those of AppendBlockSums for one strategy after another. Of equally good strategies the first is chosen.
Overfitting CrossValidateSymmetrically(std::span<const double> sums, std::size_t blocks, const StopFlag& stop);

}  // namespace krillcast
