#include "svm/libsvm_adapter.h"

#include <svm.h>

#include <algorithm>
#include <mutex>
#include <numeric>
#include <span>

#include "runtime/require.h"
#include "svm/libsvm_call.h"

namespace krillcast {
namespace {

constexpr double kCacheMegabytes = 100;

struct SparseRows {
  std::vector<svm_node> nodes;
  std::vector<svm_node*> starts;
};

SparseRows ToSparse(const Matrix& x, std::span<const std::uint32_t> rows, std::span<const std::size_t> features) {
  SparseRows sparse;
  sparse.nodes.reserve(rows.size() * (features.size() + 1));  // Keeps `starts` valid.
  for (const std::size_t row : rows) {
    LibsvmCall::Current().ThrowIfStopped();
    sparse.starts.push_back(sparse.nodes.data() + sparse.nodes.size());
    int index = 0;
    for (const std::size_t feature : features) sparse.nodes.push_back({++index, x(row, feature)});
    sparse.nodes.push_back({-1, 0});
  }
  return sparse;
}

SparseRows AllToSparse(const Matrix& x, std::span<const std::size_t> features) {
  std::vector<std::uint32_t> rows(x.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return ToSparse(x, rows, features);
}

svm_parameter KernelParameters(const KernelFunction& kernel) {
  svm_parameter parameters{};
  parameters.svm_type = EPSILON_SVR;
  parameters.kernel_type = RBF;
  Require(kernel.type != KernelType::kMatern && kernel.scales.empty(), "libsvm has neither this kernel nor scales");
  if (kernel.type == KernelType::kLinear) parameters.kernel_type = LINEAR;
  if (kernel.type == KernelType::kPolynomial) parameters.kernel_type = POLY;
  parameters.degree = kernel.degree;
  parameters.gamma = kernel.gamma;
  parameters.coef0 = kernel.coef0;
  return parameters;
}

svm_parameter TrainingParameters(const SvmSettings& settings, std::size_t cache_bytes) {
  svm_parameter parameters = KernelParameters(settings.kernel);
  if (settings.type == SvmType::kNuSvr) parameters.svm_type = NU_SVR;
  if (settings.type == SvmType::kClassifier) parameters.svm_type = C_SVC;
  parameters.cache_size = std::min(kCacheMegabytes, static_cast<double>(cache_bytes) / (1 << 20));
  parameters.eps = settings.tolerance;
  parameters.C = settings.c;
  parameters.nu = settings.nu;
  parameters.p = settings.epsilon;
  parameters.shrinking = 1;
  return parameters;
}

}  // namespace

Solution SolveWithLibsvm(const Samples& samples, const SvmSettings& settings, std::size_t cache_bytes,
                         const StopFlag& stop) {
  static std::once_flag silenced;  // Upstream sources log to standard output. This copy of libsvm is ours alone.
  std::call_once(silenced, [] { svm_set_print_string_function([](const char*) {}); });

  LibsvmCall call(stop);
  SparseRows rows = AllToSparse(samples.x, settings.kernel.features);
  std::vector<double> targets = samples.y;
  const svm_problem problem{static_cast<int>(targets.size()), targets.data(), rows.starts.data()};
  const svm_parameter parameters = TrainingParameters(settings, cache_bytes);
  const svm_model* model = svm_train(&problem, &parameters);  // The call owns it.

  // A classifier's decision value is positive for whichever label libsvm put first.
  const double sign = settings.type == SvmType::kClassifier ? model->label[0] : 1;
  Expansion expansion{{}, {}, -sign * model->rho[0]};
  for (int i = 0; i < model->l; ++i) {
    expansion.support_rows.push_back(static_cast<std::uint32_t>(model->sv_indices[i] - 1));
    expansion.coefficients.push_back(sign * model->sv_coef[0][i]);
  }
  // NOLINTNEXTLINE(*StackAddressEscape): the analyser does not follow the call's destructor.
  return {std::move(expansion), static_cast<std::uint64_t>(call.iterations()),
          call.hit_limit() ? FitStatus::kUnconverged : FitStatus::kConverged};
}

std::vector<double> PredictWithLibsvm(const Matrix& x, const Expansion& expansion, const KernelFunction& kernel,
                                      const Matrix& queries, const StopFlag& stop) {
  LibsvmCall call(stop);
  SparseRows supports = ToSparse(x, expansion.support_rows, kernel.features);
  std::vector<double> coefficients = expansion.coefficients;
  double* first_coefficient = coefficients.data();
  double rho = -expansion.intercept;
  svm_model model{};  // A regression model, so that svm_predict returns the decision value.
  model.param = KernelParameters(kernel);
  model.nr_class = 2;
  model.l = static_cast<int>(coefficients.size());
  model.SV = supports.starts.data();
  model.sv_coef = &first_coefficient;
  model.rho = &rho;

  const SparseRows sparse_queries = AllToSparse(queries, kernel.features);
  std::vector<double> predictions;
  predictions.reserve(queries.rows());
  for (const svm_node* query : sparse_queries.starts) predictions.push_back(svm_predict(&model, query));
  // NOLINTNEXTLINE(*StackAddressEscape): the analyser does not follow the call's destructor.
  return predictions;
}

}  // namespace krillcast
