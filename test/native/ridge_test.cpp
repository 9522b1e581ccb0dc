#include "models/ridge.h"

#include <stdexcept>

#include "runtime/algebra.h"
#include "support.h"

namespace krillcast {

TEST_CASE("ridge regressions are averaged by their hand-worked likelihoods") {
  // On the rows that count, x'Wx = 2, x'Wy = 5 and y'Wy = 14.
  const Regression regression{{{1, 99, 1}}, {1, 99, 3}, {0, 2}, {0.5, 1.5}};
  CHECK(AverageRidges(regression, {{3}}, StopFlag())[0] == doctest::Approx(1));
  const double mild = std::sqrt(3.0 / 5) / (14 - 5);
  const double strong = std::sqrt(8.0 / 10) / (14 - 2.5);
  CHECK(AverageRidges(regression, {{3}, {8}}, StopFlag())[0] == doctest::Approx((mild + strong / 2) / (mild + strong)));
}

TEST_CASE("a ridge regression of zeros is zero, and a row that a column lacks is refused") {
  CHECK(AverageRidges({{{1, 2}}, {0, 0}, {0, 1}, {1, 1}}, {{1}}, StopFlag()) == std::vector{0.0});
  CHECK_THROWS_AS(AverageRidges({{{1, 2}}, {0, 0, 1}, {0, 2}, {1, 1}}, {{1}}, StopFlag()), std::exception);
}

TEST_CASE("screening correlates what the regression leaves of each candidate") {
  const Regression regression{{{1, 1, 1, 1}, {0, 1, 2, 4}}, {1, -2, 0, 3}, {0, 1, 2, 3}, {1, 1, 1, 1}};
  std::vector<double> left{2, -1, 1, 5};
  const Screening screening = ScreenColumns(regression, std::vector{0.5, 0.5}, {{0, 0, 0, 0}, left}, StopFlag());
  CHECK(screening.correlations[0] == 0);

  const Matrix x = Matrix::FromRowMajor(std::vector<double>{1, 0, 1, 1, 1, 2, 1, 4}, 2);
  const std::vector<double> coefficients = RidgeRegression(x, left, 0.5);
  CHECK(screening.coefficients[2] == doctest::Approx(coefficients[0]));
  CHECK(screening.coefficients[3] == doctest::Approx(coefficients[1]));
  AddScaled(-1, Multiply(x, coefficients), left);
  CHECK(screening.correlations[1] == doctest::Approx(Dot(left, regression.y) / std::sqrt(Dot(left, left) * 14)));
}

}  // namespace krillcast
