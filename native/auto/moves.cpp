#include "auto/moves.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "runtime/algebra.h"
#include "svm/predictor.h"

namespace krillcast::automatic {
namespace {

Matrix Submatrix(const Matrix& whole, Rows rows, Rows columns) {
  Require(std::ranges::max(rows) < whole.rows() && std::ranges::max(columns) < whole.columns(),
          "an SVR must have been fitted on the table");
  Matrix part(rows.size(), columns.size());
  for (std::size_t j = 0; j < columns.size(); ++j) {
    std::ranges::copy(Picked(whole.Column(columns[j]), rows), part.Column(j).begin());
  }
  return part;
}

std::vector<std::size_t> FirstIndices(std::size_t count) {
  std::vector<std::size_t> indices(count);
  std::iota(indices.begin(), indices.end(), std::size_t{0});
  return indices;
}

KernelExpansion ExpansionOf(const Matrix& fitted, const WeightedSvr& svr) {
  KernelExpansion expansion;
  expansion.kernel.type = KernelType::kRbf;
  expansion.kernel.gamma = svr.gamma;
  expansion.kernel.features = FirstIndices(svr.features.size());
  expansion.rows = Submatrix(fitted, svr.rows, svr.features);
  expansion.coefficients = Matrix::FromRowMajor(svr.coefficients, 1);
  expansion.intercepts = {0};
  return expansion;
}

}  // namespace

Columns GroupMoves(const Matrix& fitted, const std::vector<WeightedSvr>& svrs, const Matrix& queries,
                   const std::vector<std::vector<std::size_t>>& groups, const Kernels& kernels, const StopFlag& stop) {
  Columns moves(groups.size(), Column(queries.rows()));
  for (const WeightedSvr& svr : svrs) {
    if (svr.rows.empty() || svr.features.empty() || queries.rows() == 0) continue;
    const Predictor predictor(ExpansionOf(fitted, svr), kernels, Precision::kFloat);
    const Matrix own = Submatrix(queries, FirstIndices(queries.rows()), svr.features);
    const Matrix whole = predictor.PredictAll(own, stop);
    for (std::size_t g = 0; g < groups.size(); ++g) {
      if (std::ranges::find_first_of(svr.features, groups[g]) == svr.features.end()) continue;
      Matrix held = own;
      for (std::size_t j = 0; j < svr.features.size(); ++j) {
        if (std::ranges::count(groups[g], svr.features[j]) > 0) std::ranges::fill(held.Column(j), 0);
      }
      const Matrix rest = predictor.PredictAll(held, stop);
      AddScaled(svr.weight, whole.Column(0), moves[g]);
      AddScaled(-svr.weight, rest.Column(0), moves[g]);
    }
  }
  return moves;
}

}  // namespace krillcast::automatic
