#include "svm/throughput.h"

#include <algorithm>
#include <ctime>
#include <numeric>

#include "runtime/stopwatch.h"
#include "svm/kernel_space.h"
#include "svm/kernel_system.h"

namespace krillcast {
namespace {

template <class Real>
double TimeFactorisation(const Matrix& x, const Kernels& kernels) {
  LeastSquaresSettings settings;
  settings.kernel = {KernelType::kLaplace, 1, 0, 0, std::vector<std::size_t>(x.columns())};
  std::iota(settings.kernel.features.begin(), settings.kernel.features.end(), 0);
  const StopFlag never;
  const std::vector<double> ridge(x.rows(), 1);
  KernelSystem<Real> system(x, settings, kernels, never);
  const std::clock_t started = std::clock();
  Require(system.Factor(ridge), "the matrix must be positive definite");
  return static_cast<double>(std::clock() - started) / CLOCKS_PER_SEC;
}

}  // namespace

double MeasureFactorisation(const Matrix& x, Precision precision, const Kernels& kernels) {
  return precision == Precision::kFloat ? TimeFactorisation<float>(x, kernels) : TimeFactorisation<double>(x, kernels);
}

Throughput MeasureThroughput(const Matrix& x, const Kernels& kernels) {
  constexpr int kTries = 100;
  constexpr std::size_t kRounds = 100'000;
  KernelFunction kernel{KernelType::kRbf, 1 / static_cast<double>(x.columns()), 0, 0, {}};
  kernel.features.resize(x.columns());
  std::iota(kernel.features.begin(), kernel.features.end(), 0);
  const StopFlag never;
  const KernelSpace<float> space(kernel, x, SummariseColumns(x), kernels, never);
  const std::size_t stride = StrideFor<float>(x.rows());
  const Scratch<float> matrix(stride * stride);
  const auto fill = [&] {
    space.Gram(matrix.data(), stride);
    return static_cast<double>(x.rows() * (x.rows() + 1) * x.columns()) / 2;
  };
  Throughput best{};
  for (int attempt = 0; attempt < kTries; ++attempt) {
    best.peak = std::max(best.peak, PerSecond([&] { return kernels.multiply_adds(kRounds); }));
    best.kernel_matrix = std::max(best.kernel_matrix, PerSecond(fill));
  }
  return best;
}

}  // namespace krillcast
