#include "tables/likelihood.h"

#include <doctest/doctest.h>

#include <cmath>

#include "runtime/algebra.h"
#include "runtime/random.h"
#include "simd/dispatch.h"
#include "support.h"
#include "tables/member.h"

namespace krillcast {
namespace {

Matrix NormalDraws(std::size_t rows, std::size_t columns, RandomStream& random) {
  Matrix draws(rows, columns);
  for (std::size_t column = 0; column < columns; ++column) {
    for (double& value : draws.Column(column)) value = random.Normal();
  }
  return draws;
}

// By the textbook's formula, but for a constant.
double PlainLikelihood(const Matrix& x, const Matrix& y, std::span<const double> ridge,
                       const LeastSquaresSettings& settings) {
  Matrix whole(x.rows(), x.rows());
  for (std::size_t i = 0; i < x.rows(); ++i) {
    for (std::size_t j = 0; j <= i; ++j)
      whole(i, j) =
          PlainKernel(settings.kernel, x, i, x, j) + settings.constant + settings.linear[2] * x(i, 2) * x(j, 2);
    whole(i, i) += ridge[i];
  }
  const Cholesky factor = CholeskyFactor(whole).value_or(Cholesky{});
  double squares = 0;
  double logarithms = 0;
  for (std::size_t output = 0; output < y.columns(); ++output) {
    const std::span<const double> own = y.Column(output);
    squares += Dot(own, SolveFactored(factor, {own.begin(), own.end()}));
    for (const double root : factor.roots) logarithms += std::log(root);
  }
  return static_cast<double>(y.rows() * y.columns()) * std::log(squares) / 2 + logarithms;
}

}  // namespace

TEST_CASE("the likelihood's gradient matches central differences") {
  RandomStream random(3);
  Matrix x = NormalDraws(53, 3, random);
  const Matrix y = NormalDraws(53, 2, random);
  std::vector<double> ridge(53, 0.4);
  for (const KernelType type : {KernelType::kRbf, KernelType::kMatern, KernelType::kLaplace, KernelType::kProduct}) {
    LeastSquaresSettings settings{{type, 0.6, 1, 0, {0, 1}}, 1, {0, 0, 0.2}, 1};
    const auto slope_by = [&](double& value) {
      constexpr double kNudge = 1e-6;
      value += kNudge;
      const double above = PlainLikelihood(x, y, ridge, settings);
      value -= 2 * kNudge;
      const double below = PlainLikelihood(x, y, ridge, settings);
      value += kNudge;
      return doctest::Approx((above - below) / (2 * kNudge)).epsilon(1e-3);
    };
    const std::vector wanted{slope_by(x(1, 0)), slope_by(x(50, 1)), slope_by(ridge[49]), slope_by(settings.linear[2])};
    for (const InstructionSet& set : RunnableInstructionSets()) {
      for (const Precision precision : {Precision::kFloat, Precision::kDouble}) {
        settings.precision = precision;
        const LikelihoodGradient got = GradientOfLikelihood(x, y, ridge, settings, *set.kernels, StopFlag());
        CHECK(got.inputs(1, 0) == wanted[0]);
        CHECK(got.inputs(50, 1) == wanted[1]);
        CHECK(got.ridge[49] == wanted[2]);
        CHECK(got.linear[2] == wanted[3]);
      }
    }
  }
}

TEST_CASE("local experts find a planted function, in their own rows and in new ones") {
  RandomStream random(4);
  TableRows table{NormalDraws(330, 2, random), Matrix(330, 1), std::vector<double>(330, 1), FirstIndices(330)};
  for (std::size_t row = 0; row < 330; ++row) table.y(row, 0) = std::sin(2 * table.x(row, 0)) + 0.05 * random.Normal();
  const MetricSettings metric{KernelType::kMatern, 4, 1, 1, 0.3, 0.2, 12, 60, {1, 1}, 1};
  const MemberTask task{
      metric, {100, 50, 110}, {0, 1}, std::nullopt, FirstIndices(300), FirstIndices(300), FirstIndices(330), true};
  const MemberFit fit = FitMember(table, task, BaselineKernels(), StopFlag());
  double squares = 0;
  for (std::size_t row = 0; row < 330; ++row) squares += std::pow(fit.predictions(row, 0) - table.y(row, 0), 2);
  CHECK(std::sqrt(squares / 330) < 0.12);
  CHECK(fit.effects[0] > 100 * fit.effects[1]);
}

}  // namespace krillcast
