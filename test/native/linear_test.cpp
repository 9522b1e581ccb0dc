#include "models/linear.h"

#include "models/arma.h"
#include "runtime/algebra.h"
#include "runtime/bootstrap.h"
#include "support.h"

namespace krillcast {

TEST_CASE("least squares fits a hand-worked line and ignores a repeated column") {
  const Matrix a = Matrix::FromRowMajor(std::vector<double>{1, 0, 0, 1, 1, 1, 1, 2, 2}, 3);
  const std::vector<double> x = LeastSquares(a, {0, 3, 3});
  CHECK(x[0] == doctest::Approx(0.5));
  CHECK(x[1] == doctest::Approx(1.5));
  CHECK(x[2] == 0);
}

TEST_CASE("Cholesky solves a hand-worked system and refuses an indefinite one") {
  CHECK(SolvePositiveDefinite(Matrix::FromRowMajor(std::vector<double>{4, 2, 2, 10}, 2), {8, 22}) ==
        std::vector{1.0, 2.0});
  CHECK_FALSE(SolvePositiveDefinite(Matrix::FromRowMajor(std::vector<double>{1, 2, 2, 1}, 2), {1, 1}));
}

TEST_CASE("bootstrap means have the variance that their block length implies") {
  constexpr std::size_t kDraws = 20'000;
  Matrix alternating(50, 1);
  for (std::size_t row = 0; row < 50; ++row) alternating(row, 0) = row % 2 == 0 ? 1 : -1;
  const auto variance = [&](double block) {
    const std::vector<double> means = StationaryBootstrap(alternating, block).Means(kDraws, 1, StopFlag());
    return Dot(means, means) / kDraws;
  };
  CHECK(std::abs(50 * variance(1) - 1) < 0.05);  // Independent draws.
  CHECK(variance(1e12) < 1e-20);                 // One whole lap.
}

TEST_CASE("stability of order two is the textbook triangle") {
  RandomStream random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const double a = 5 * random.Uniform() - 2.5;
    const double b = 3 * random.Uniform() - 1.5;
    const bool inside = a + b < 1 && b - a < 1 && b > -1;
    CHECK(IsStable(std::vector{a, b}, 1) == inside);
    CHECK(IsStable(std::vector{-a, -b}, -1) == inside);
  }
}

TEST_CASE("ARMA forecasts follow a hand calculation") {
  // 1 + 2/2 = 2; 1 + 4/2 + 2/4 = 3.5; 1 + 3/2 - 0.5/4 = 2.375
  CHECK(ForecastLinear({1, {0.5}, {0.25}}, std::vector<double>{2, 4, 3}, 1) == std::vector{2.0, 3.5, 2.375});
}

TEST_CASE("ARMA of any order is stable and no worse than its autoregression") {
  RandomStream random(2);
  const Matrix noise = RandomMatrix(90, 1, random);
  const StopFlag stop;
  for (const std::size_t p : {0U, 1U, 6U}) {
    const LinearFit nested = FitLinear({LinearFamily::kAutoregression, p, 0}, noise.Column(0), 6, stop);
    for (const std::size_t q : {0U, 1U, 9U}) {
      const LinearFit fit = FitLinear({LinearFamily::kArma, p, q}, noise.Column(0), 6, stop);
      CHECK(fit.sum_of_squares <= nested.sum_of_squares * (1 + 1e-12));
      CHECK(IsStable(fit.model.ar, 1));
      CHECK(IsStable(fit.model.ma, -1));
    }
  }
  CHECK_THROWS(FitLinear({LinearFamily::kArma, 7, 1}, noise.Column(0), 6, stop));
}

}  // namespace krillcast
