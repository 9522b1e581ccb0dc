#pragma once
// The least-squares SVR, or kernel ridge regression: one Cholesky factorisation serves every output.
#include <span>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"
#include "svm/precision.h"
#include "svm/predictor.h"
#include "svm/problem.h"

namespace krillcast {

// The whole kernel is  kernel(a, b) + constant + sum over columns c of linear[c] a[c] b[c].
struct LeastSquaresSettings {
  KernelFunction kernel;
  double constant{};
  std::vector<double> linear;  // One for each column of x, or none.
  double penalty{};            // Divided by a row's weight, it is added to the diagonal.
  // Float is twice as fast. It gives way to double where its rounding comes near the penalty.
  Precision precision{};
  bool leave_one_out{};  // It doubles the time, unless only the last rows are wanted.
  std::size_t first_left_out{};
};

struct LeastSquaresFit {
  KernelExpansion expansion;
  // With leave_one_out: y less its prediction from all other rows, and that prediction's variance as a Gaussian
  // process has it, the row's share of the penalty included.
  Matrix errors;
  std::vector<double> variances;
};

// Whether the settings ask for floats, and their rounding stays far under the least addition to the diagonal.
bool AreFloatsEnough(const Matrix& x, const LeastSquaresSettings& settings, double least_ridge);

// y has a column for each output, and `weights` may be empty. On a pool's thread, idle threads help with a large fit,
// which changes no bit. Throws std::domain_error if a value is not finite, or the penalty is lost in rounding.
LeastSquaresFit FitLeastSquares(Matrix x, const Matrix& y, std::span<const double> weights,
                                const LeastSquaresSettings& settings, const Kernels& kernels, const StopFlag& stop);

}  // namespace krillcast
