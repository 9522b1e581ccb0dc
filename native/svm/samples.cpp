#include "svm/samples.h"

#include <algorithm>
#include <cmath>

#include "runtime/require.h"

namespace krillcast {

std::vector<ColumnSummary> SummariseColumns(const Matrix& matrix) {
  std::vector<ColumnSummary> summaries(matrix.columns());
  const auto rows = static_cast<double>(matrix.rows());
  for (std::size_t column = 0; column < matrix.columns(); ++column) {
    ColumnSummary& summary = summaries[column];
    for (const double value : matrix.Column(column)) {
      summary.mean += value / rows;
      summary.largest_magnitude = std::max(summary.largest_magnitude, std::abs(value));
    }
    for (const double value : matrix.Column(column)) {
      summary.variance += (value - summary.mean) * (value - summary.mean) / rows;
    }
  }
  return summaries;
}

Samples MakeSamples(const Matrix& x, std::span<const double> y, std::span<const double> weights) {
  Require(y.size() == x.rows() && weights.size() == x.rows(), "every row needs a target and a weight");
  Samples samples;
  std::vector<std::size_t> kept;
  for (std::size_t row = 0; row < x.rows(); ++row) {
    if (!(weights[row] > 0)) continue;
    kept.push_back(row);
    samples.y.push_back(y[row]);
    samples.weights.push_back(weights[row]);
  }
  Require(!kept.empty(), "some row needs a positive weight");
  samples.x = Matrix(kept.size(), x.columns());
  for (std::size_t column = 0; column < x.columns(); ++column) {
    for (std::size_t row = 0; row < kept.size(); ++row) samples.x(row, column) = x(kept[row], column);
  }
  samples.summaries = SummariseColumns(samples.x);
  return samples;
}

}  // namespace krillcast
