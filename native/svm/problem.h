#pragma once
#include <cstddef>
#include <cstdint>
#include <vector>

#include "simd/kernels.h"

namespace krillcast {

enum class SvmType : std::uint8_t { kNuSvr, kEpsilonSvr, kClassifier };
enum class SolverType : std::uint8_t { kSimd, kLibsvm };

// Matern's kernel is that of smoothness 3/2: (1 + r) exp(-r), where r^2 = 3 gamma |a - b|^2.
// Laplace's is exp(-gamma |a - b|), and the product kernel is the product of Laplace's over the single features.
struct KernelFunction {
  KernelType type{};
  double gamma{};
  int degree{};
  double coef0{};
  std::vector<std::size_t> features;  // The columns it reads.
  // Each multiplies one of the features. Empty for all ones.
  std::vector<double> scales = {};  // NOLINT(readability-redundant-member-init): it lets a list leave them out.

  bool operator==(const KernelFunction&) const = default;

  [[nodiscard]] double ScaleOf(std::size_t feature) const { return scales.empty() ? 1 : scales.at(feature); }
  [[nodiscard]] bool IsRadial() const { return type != KernelType::kLinear && type != KernelType::kPolynomial; }
};

// With libsvm's meanings. No defaults here: lib owns them.
struct SvmSettings {
  SvmType type{};
  KernelFunction kernel;
  double c{};
  double nu{};
  double epsilon{};
  double tolerance{};
  std::uint64_t max_iterations{};
};

// Of these, only the solver and the kernels can affect a result.
struct Backend {
  SolverType solver;
  const Kernels* kernels;
  std::size_t kernel_bytes;  // What one fit may hold of the kernel matrix.
};

enum class FitStatus : std::uint8_t { kConverged, kUnconverged, kOverflow };

// f(x) = intercept + sum over i of coefficients[i] * K(row support_rows[i], x)
struct Expansion {
  std::vector<std::uint32_t> support_rows;
  std::vector<double> coefficients;
  double intercept{};
};

struct Solution {
  Expansion expansion;
  std::uint64_t iterations{};
  FitStatus status{};
};

struct Evaluation {
  Solution solution;                // After local fits, it has their total iterations and no expansion.
  std::vector<double> predictions;  // NaN after an overflow.
  double support_vectors{};         // After local fits, their mean.
};

}  // namespace krillcast
