#include "svm/predictor.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

#include "runtime/algebra.h"
#include "runtime/require.h"
#include "svm/libsvm_adapter.h"

namespace krillcast {

template <class Real>
Predictor::Packed<Real>::Packed(const KernelExpansion& model, const Kernels& kernels, const StopFlag& stop)
    : space(model.kernel, model.rows, SummariseColumns(model.rows), kernels, stop), sizes(model.intercepts.size()) {
  const std::size_t stride = RoundUp(sizes.size(), kRowBatch);
  coefficients.resize(model.rows.rows() * stride);
  for (std::size_t output = 0; output < sizes.size(); ++output) {
    const std::span<const double> own = model.coefficients.Column(output);
    for (const double value : own) sizes[output] = std::max(sizes[output], std::abs(value));
    if (sizes[output] == 0) continue;
    for (std::size_t row = 0; row < own.size(); ++row)
      coefficients[row * stride + output] = static_cast<Real>(own[row] / sizes[output]);
  }
}

template <class Real>
Matrix Predictor::Packed<Real>::Predict(const KernelExpansion& model, const Matrix& queries,
                                        const StopFlag& stop) const {
  Matrix sums = space.PredictAll(coefficients, sizes.size(), queries, stop);
  for (std::size_t output = 0; output < sizes.size(); ++output) {
    for (double& sum : sums.Column(output)) sum = model.intercepts[output] + sizes[output] * sum;
  }
  return sums;
}

Predictor::Predictor(KernelExpansion expansion, const Kernels& kernels, Precision precision, SolverType solver)
    : model_(std::move(expansion)) {
  const std::size_t outputs = model_.intercepts.size();
  Require(!model_.kernel.features.empty() && std::ranges::max(model_.kernel.features) < model_.rows.columns(),
          "features must be columns of the support vectors");
  Require(outputs > 0 && model_.coefficients.rows() == model_.rows.rows() && model_.coefficients.columns() == outputs,
          "every support vector needs a coefficient for each output");
  Require(model_.slopes.rows() == 0 ||
              (model_.slopes.rows() == model_.rows.columns() && model_.slopes.columns() == outputs),
          "every column needs a slope for each output");
  Require(solver == SolverType::kSimd || outputs == 1, "libsvm has one output");
  if (outputs == 1) {
    const std::span<const double> own = std::as_const(model_.coefficients).Column(0);
    only_output_ = {std::vector<std::uint32_t>(own.size()), {own.begin(), own.end()}, model_.intercepts[0]};
    std::iota(only_output_.support_rows.begin(), only_output_.support_rows.end(), 0);
  }
  if (solver != SolverType::kSimd) return;
  if (precision == Precision::kFloat) {
    floats_.emplace(model_, kernels, never_);
  } else {
    doubles_.emplace(model_, kernels, never_);
  }
}

Matrix Predictor::PredictAll(const Matrix& queries, const StopFlag& stop) const {
  Require(queries.columns() == model_.rows.columns(), "queries need the columns of the support vectors");
  const std::size_t outputs = model_.intercepts.size();
  if (queries.rows() == 0) return {0, outputs};
  Matrix results;
  if (floats_) {
    results = floats_->Predict(model_, queries, stop);
  } else if (!doubles_) {
    results = Matrix(queries.rows(), PredictWithLibsvm(model_.rows, only_output_, model_.kernel, queries, stop));
  } else if (outputs == 1) {
    results = Matrix(queries.rows(), doubles_->space.Predict(only_output_, queries, 0, queries.rows()));
  } else {
    results = doubles_->Predict(model_, queries, stop);
  }
  for (std::size_t output = 0; output < outputs; ++output) {
    for (std::size_t c = 0; c < model_.slopes.rows(); ++c) {
      if (model_.slopes(c, output) != 0) AddScaled(model_.slopes(c, output), queries.Column(c), results.Column(output));
    }
  }
  return results;
}

}  // namespace krillcast
