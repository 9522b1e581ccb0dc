#include <algorithm>
#include <limits>

#include "search/evolution_strategy.h"
#include "support.h"
#include "svm/effects.h"
#include "svm/machine.h"

namespace krillcast {

TEST_CASE("an evolution strategy finds a bowl at the cube's edge, and keeps its steps") {
  constexpr std::size_t kPopulation = 16;
  EvolutionStrategy strategy({{0.9, 0.5, 0.25}, {0.05, 0.05, 0}, kPopulation, 1});
  std::vector<double> points;
  while (strategy.Generation() < 40) {
    points = strategy.Ask();
    CHECK(std::ranges::all_of(points, [](double value) { return value >= 0 && value <= 1; }));
    std::vector<double> losses;
    for (std::size_t i = 0; i < points.size(); i += 3) {
      losses.push_back(points[i] > 0.9 ? std::numeric_limits<double>::quiet_NaN()
                                       : std::hypot(points[i] - 0.3, points[i + 1] - 1.2));
    }
    strategy.Tell(losses);
  }
  double widest = 0;
  for (std::size_t i = 0; i < points.size(); i += 6) {
    CHECK(std::abs((points[i] + points[i + 3]) / 2 - 0.3) < 0.06);
    CHECK(std::max(points[i + 1], points[i + 4]) > 0.95);
    CHECK(points[i + 2] == 0.25);
    widest = std::max(widest, std::abs(points[i] - points[i + 3]));
  }
  CHECK(widest > 0.05);
  CHECK_THROWS(strategy.Tell(std::vector<double>(kPopulation)));
}

TEST_CASE("the effects of a fitted sum are the variances of its terms") {
  RandomStream random(1);
  const Matrix x = RandomMatrix(300, 4, random);
  std::vector<double> y;
  y.reserve(x.rows());
  for (std::size_t row = 0; row < x.rows(); ++row) y.push_back(3 * x(row, 3) + x(row, 0) + 0.1 * random.Uniform());
  const Samples samples = MakeSamples(x, y, std::vector<double>(y.size(), 1));
  const StopFlag never;
  for (const KernelType type : {KernelType::kRbf, KernelType::kMatern, KernelType::kLinear, KernelType::kPolynomial}) {
    const SvmSettings settings{SvmType::kNuSvr, {type, 0.2, 2, 1, {3, 1, 0}, {1, 0.5, 2}}, 30, 0.5, 0, 1e-3, 1'000'000};
    const Backend backend{SolverType::kSimd, &ScalarKernels(), std::size_t{1} << 30};
    Expansion expansion = Evaluate(samples, x, settings, backend, never).solution.expansion;
    const std::vector<double> effects = MeasureEffects(x, settings.kernel, expansion, never);
    CHECK(std::abs(effects[0] / 3 - 1) < 0.2);
    CHECK(effects[1] < 1e-3);
    CHECK(std::abs(effects[2] * 3 - 1) < 0.2);

    CHECK_THROWS(Evaluate(samples, x, settings, {SolverType::kLibsvm, nullptr, backend.kernel_bytes}, never));
    expansion.support_rows.back() = 300;
    CHECK_THROWS(MeasureEffects(x, settings.kernel, expansion, never));
  }
}

}  // namespace krillcast
