#pragma once
#include <cstddef>
#include <span>
#include <vector>

#include "runtime/matrix.h"

namespace krillcast {

// The distinct rows of a table's inputs. Rows that repeat one another make one point, with their mean target.
struct Points {
  std::vector<std::size_t> first_rows;
  std::vector<std::size_t> point_of;  // For each row that was listed.
  Matrix x;
  Matrix y;
  std::vector<double> weights;
  // The weighted squares of the targets about their points' means, for one output, and their degrees of freedom.
  double scatter{};
  double repeats{};
};

// Orders rows by their inputs.
int CompareRows(const Matrix& a, std::size_t i, const Matrix& b, std::size_t j);

// The listed rows must have weights above 0.
Points MergeRows(const Matrix& x, const Matrix& y, std::span<const double> weights, std::span<const std::size_t> rows);

// What a kernel leaves unexplained, in its own units.
struct Noise {
  double shared{};  // By all rows of a point. A new row that repeats the point has it too.
  double own{};     // Of a row of weight 1.

  [[nodiscard]] double RidgeOf(double weight) const;
};

// Splits `total` by how well repeated rows agree. A few repeats say little, so then it stays each row's own.
Noise SplitNoise(double total, double amplitude, const Points& points);

}  // namespace krillcast
