#include "svm/machine.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "runtime/require.h"
#include "svm/dual.h"
#include "svm/kernel_space.h"
#include "svm/libsvm_adapter.h"
#include "svm/precision.h"
#include "svm/smo.h"

namespace krillcast {
namespace {

void RequireColumns(const KernelFunction& kernel, const Matrix& x, const Matrix& queries) {
  Require(queries.columns() == x.columns(), "queries need the columns of the training rows");
  Require(!kernel.features.empty() && std::ranges::max(kernel.features) < x.columns(), "features must be columns of x");
}

Evaluation Evaluated(Solution solution, std::vector<double> predictions) {
  const auto support_vectors = static_cast<double>(solution.expansion.coefficients.size());
  return {std::move(solution), std::move(predictions), support_vectors};
}

template <class Real>
Evaluation EvaluateIn(const Samples& samples, const Matrix& queries, const SvmSettings& settings,
                      const Kernels& kernels, const StopFlag& stop, const FixedInputs* fixed) {
  if (fixed != nullptr) return fixed->Evaluate<Real>(settings, kernels, stop);
  const KernelSpace<Real> space(settings.kernel, samples.summaries, kernels);
  Solution solution =
      SolveDual(DualMaker(samples.y, settings).Make(samples.weights), space.Gram(samples.x), settings, kernels, stop);
  std::vector<double> predictions = space.Predict(samples.x, solution.expansion, queries);
  return Evaluated(std::move(solution), std::move(predictions));
}

Evaluation Constant(double value, FitStatus status, const Matrix& queries) {
  return {{{{}, {}, value}, 0, status}, std::vector<double>(queries.rows(), value)};
}

}  // namespace

Evaluation Evaluate(const Samples& samples, const Matrix& queries, const SvmSettings& settings, const Backend& backend,
                    const StopFlag& stop, const FixedInputs* fixed) {
  RequireColumns(settings.kernel, samples.x, queries);
  Require(fixed == nullptr || (backend.solver == SolverType::kSimd && settings.kernel.type == KernelType::kRbf &&
                               settings.kernel.features.size() == samples.x.columns()),
          "fixed inputs are for our solver and an RBF kernel on every column");
  stop.ThrowIfRequested();
  const auto [low, high] = std::ranges::minmax(samples.y);
  if (low == high) return Constant(low, FitStatus::kConverged, queries);

  const Precision precision = ChoosePrecision(samples, settings, backend.solver);
  if (precision == Precision::kOverflow) {
    return Constant(std::numeric_limits<double>::quiet_NaN(), FitStatus::kOverflow, queries);
  }
  if (backend.solver == SolverType::kLibsvm) {
    Solution solution = SolveWithLibsvm(samples, settings);
    std::vector<double> predictions = PredictWithLibsvm(samples.x, solution.expansion, settings.kernel, queries);
    return Evaluated(std::move(solution), std::move(predictions));
  }
  const auto evaluate = precision == Precision::kFloat ? EvaluateIn<float> : EvaluateIn<double>;
  return evaluate(samples, queries, settings, *backend.kernels, stop, fixed);
}

std::vector<double> Predict(const Matrix& supports, std::span<const double> coefficients, double intercept,
                            const KernelFunction& kernel, const Matrix& queries, const Backend& backend) {
  RequireColumns(kernel, supports, queries);
  Require(coefficients.size() == supports.rows(), "every support vector needs a coefficient");
  Expansion expansion{std::vector<std::size_t>(supports.rows()), {coefficients.begin(), coefficients.end()}, intercept};
  std::iota(expansion.support_rows.begin(), expansion.support_rows.end(), 0);
  if (backend.solver == SolverType::kLibsvm) return PredictWithLibsvm(supports, expansion, kernel, queries);
  const std::vector<ColumnSummary> summaries = SummariseColumns(supports);
  return KernelSpace<double>(kernel, summaries, *backend.kernels).Predict(supports, expansion, queries);
}

}  // namespace krillcast
