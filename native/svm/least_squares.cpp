#include "svm/least_squares.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "runtime/algebra.h"
#include "runtime/require.h"
#include "svm/kernel_system.h"

namespace krillcast {
namespace {

// A row of weight 0 gets this much, so that it moves nothing and still has its leave-one-out error.
constexpr double kLargestRidge = 1e12;

void RequireFiniteValues(const Matrix& values) {
  for (std::size_t column = 0; column < values.columns(); ++column) {
    if (!std::ranges::all_of(values.Column(column), [](double value) { return std::isfinite(value); })) {
      throw std::domain_error("a least-squares SVR needs finite values");
    }
  }
}

template <class Real>
bool SolveIn(const Matrix& x, const Matrix& y, std::span<const double> ridge, const LeastSquaresSettings& settings,
             const Kernels& kernels, const StopFlag& stop, LeastSquaresFit& fit) {
  KernelSystem<Real> system(x, settings, kernels, stop);
  if (!system.Factor(ridge)) return false;
  fit.expansion.coefficients = system.Solve(y);
  if (!settings.leave_one_out) return true;
  fit.variances = system.InverseDiagonal(settings.first_left_out);
  for (double& variance : fit.variances) variance = variance > 0 ? 1 / variance : 0;
  fit.errors = fit.expansion.coefficients;
  for (std::size_t output = 0; output < y.columns(); ++output) {
    for (std::size_t row = 0; row < y.rows(); ++row) fit.errors(row, output) *= fit.variances[row];
  }
  return true;
}

}  // namespace

// The rounding of the matrix's values acts like noise on its eigenvalues, which grows as the root of the rows.
bool AreFloatsEnough(const Matrix& x, const LeastSquaresSettings& settings, double least_ridge) {
  if (settings.precision != Precision::kFloat || !settings.kernel.IsRadial()) return false;
  const auto rows = static_cast<double>(x.rows());
  double diagonal = 1 + settings.constant;
  for (std::size_t c = 0; c < settings.linear.size(); ++c)
    diagonal += settings.linear[c] * Dot(x.Column(c), x.Column(c)) / rows;
  return 0x1p-24 * diagonal * std::sqrt(rows) < least_ridge / 200;
}

LeastSquaresFit FitLeastSquares(Matrix x, const Matrix& y, std::span<const double> weights,
                                const LeastSquaresSettings& settings, const Kernels& kernels, const StopFlag& stop) {
  Require(x.rows() > 0 && y.rows() == x.rows() && y.columns() > 0, "x and y need the same rows, and at least one");
  Require(weights.empty() || weights.size() == x.rows(), "every row needs a weight");
  Require(settings.linear.empty() || settings.linear.size() == x.columns(), "every column needs a linear weight");
  Require(!settings.kernel.features.empty() && std::ranges::max(settings.kernel.features) < x.columns(),
          "features must be columns of x");
  Require(settings.penalty > 0 && settings.constant >= 0,
          "the penalty must be positive, and the constant not negative");
  RequireFiniteValues(x);
  RequireFiniteValues(y);
  std::vector<double> ridge(x.rows(), settings.penalty);
  for (std::size_t row = 0; row < weights.size(); ++row) {
    Require(weights[row] >= 0, "weights must not be negative");
    ridge[row] = weights[row] > 0 ? std::min(settings.penalty / weights[row], kLargestRidge) : kLargestRidge;
  }

  LeastSquaresFit fit;
  const bool is_solved = (AreFloatsEnough(x, settings, std::ranges::min(ridge)) &&
                          SolveIn<float>(x, y, ridge, settings, kernels, stop, fit)) ||
                         SolveIn<double>(x, y, ridge, settings, kernels, stop, fit);
  if (!is_solved) throw std::domain_error("the penalty is too small for this kernel's values");

  KernelExpansion& expansion = fit.expansion;
  expansion.slopes = Matrix(settings.linear.size(), settings.linear.empty() ? 0 : y.columns());
  for (std::size_t output = 0; output < y.columns(); ++output) {
    const std::span<const double> own = std::as_const(expansion.coefficients).Column(output);
    expansion.intercepts.push_back(settings.constant * std::accumulate(own.begin(), own.end(), 0.0));
    for (std::size_t c = 0; c < settings.linear.size(); ++c) {
      if (settings.linear[c] > 0) expansion.slopes(c, output) = settings.linear[c] * Dot(x.Column(c), own);
    }
  }
  expansion.kernel = settings.kernel;
  expansion.rows = std::move(x);
  return fit;
}

}  // namespace krillcast
