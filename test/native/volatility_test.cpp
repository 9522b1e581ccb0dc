#include <algorithm>

#include "models/garch.h"
#include "models/som.h"
#include "search/quasi_newton.h"
#include "support.h"

namespace krillcast {

TEST_CASE("BFGS follows Rosenbrock's valley, and says when its budget ran out") {
  const auto valley = [](std::span<const double> x) {
    return 10 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2);
  };
  const LocalMinimum found = MinimiseLocally(valley, {-1.2, 1}, 200, StopFlag());
  CHECK(found.converged);
  CHECK(found.point[0] == doctest::Approx(1).epsilon(1e-5));
  CHECK_FALSE(MinimiseLocally(valley, {-1.2, 1}, 3, StopFlag()).converged);
}

TEST_CASE("GARCH variances follow a hand calculation") {
  // 1 + 0.75 x 4 = 4; 1 + 0.25 x 16 + 0.5 x 4 = 7
  CHECK(ConditionalVariances({false, 1, 0.25, 0, 0.5, 4}, std::vector{-4.0}) == std::vector{4.0, 7.0});
}

TEST_CASE("variances stay positive and finite around an outlier and a dead stretch") {
  RandomStream random(1);
  Matrix series = RandomMatrix(200, 1, random);
  std::ranges::fill(series.Column(0).first(90), 0);
  series(150, 0) = 1e6;
  for (const bool exponential : {false, true}) {
    const GarchFit fit = FitGarch({exponential, 1, false, 50}, series.Column(0), 1, StopFlag());
    const std::vector<double> variances = ConditionalVariances(fit.variance, series.Column(0));
    CHECK(std::ranges::all_of(variances, [](double variance) { return variance > 0 && std::isfinite(variance); }));
  }
}

TEST_CASE("a map grows by one cell at a time, and assigns every window") {
  RandomStream random(2);
  const Matrix windows = RandomMatrix(6, 40, random);
  const std::vector<Som> maps = GrowSom(windows, {0.5, 0.6}, {50, 2}, StopFlag());
  for (std::size_t i = 0; i < maps.size(); ++i) {
    CHECK(maps[i].size() == i + 1);
    CHECK(std::ranges::max(AssignCells(maps[i], windows, {0.5, 0.6}).cells) <= i);
  }
  CHECK_THROWS(AssignCells({{1, 2}}, windows, {0.5, 0.6}));
}

}  // namespace krillcast
