#pragma once
#include <cstddef>
#include <span>
#include <vector>

#include "runtime/matrix.h"

namespace krillcast {

// A rising function of one column: straight between its knots, and flat beyond them.
struct Warp {
  std::vector<double> knots;
  std::vector<double> levels;
  std::vector<double> scores;  // A second such function, which the mixing reads. Empty without one.
  // The linear part reads (value - centre) / spread, held between these bounds.
  double centre{};
  double spread{};
  double lowest{};
  double highest{};
};

// From a table's columns to what a kernel reads.
struct InputMap {
  std::vector<Warp> warps;
  Matrix mixing;  // Entry (a, b) adds column a's score to input b. Empty for none.
};

// The knot at or under a value, and the share of the way to the next.
struct Place {
  std::size_t knot;
  double share;

  [[nodiscard]] double Among(std::span<const double> levels) const {
    return share > 0 ? levels[knot] + share * (levels[knot + 1] - levels[knot]) : levels[knot];
  }
};

Place PlaceOf(double value, std::span<const double> knots);

// Knots at about `pieces` quantiles and in both tails; one piece is a straight line. Levels and scores have a variance
// near 1. A trend goes on beyond the values for `reach` times the span of their middle nine tenths, which a long tail
// cannot stretch.
Warp StartingWarp(std::span<const double> values, std::size_t pieces, double reach);

// The kernel's inputs, and after them as many for the linear part.
Matrix MapInputs(const InputMap& map, const Matrix& x);

}  // namespace krillcast
