#include "search/genetic.h"

#include <algorithm>
#include <limits>
#include <span>

#include "search/selection.h"
#include "support.h"

namespace krillcast {
namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

void CheckShares(const std::vector<double>& losses, const std::vector<double>& expected) {
  constexpr int kSpins = 20'000;
  const RouletteWheel wheel(losses);
  RandomStream random(1);
  std::vector<double> shares(losses.size());
  for (int spin = 0; spin < kSpins; ++spin) shares[wheel.Spin(random)] += 1.0 / kSpins;
  for (std::size_t i = 0; i < shares.size(); ++i)
    CHECK(std::abs(shares[i] - expected[i]) <= (expected[i] > 0 ? 0.015 : 0));
}

GeneticOptions Options(GenomeLayout layout, std::size_t population) {
  return {std::move(layout), population, 0, Crossover::kOnePoint, 0.9, 0.1, 7};
}

// Scores every point of a search, and returns the least loss.
template <class Loss>
double Run(const GeneticOptions& options, std::size_t generations, Loss loss) {
  GeneticAlgorithm search(options, BaselineKernels().genes);
  const std::size_t dimensions = options.layout.switches + options.layout.value_bits.size();
  double best = kInfinity;
  while (search.Generation() < generations) {
    const std::vector<double> points = search.Ask();
    std::vector<double> losses;
    for (std::size_t at = 0; at < points.size(); at += dimensions)
      losses.push_back(loss(std::span(points).subspan(at, dimensions)));
    best = std::min(best, std::ranges::min(losses));
    search.Tell(losses);
  }
  return best;
}

double Sum(std::span<const double> values) { return std::accumulate(values.begin(), values.end(), 0.0); }

}  // namespace

TEST_CASE("the roulette wheel shifts by the worst loss, shares ties and ranks NaN last") {
  CheckShares({-3, -1, 0, kNan}, {0.75, 0.25, 0, 0});
  CheckShares({2, 2, kNan, kInfinity}, {0.5, 0.5, 0, 0});
  CheckShares({kNan, kNan}, {0.5, 0.5});
  CheckShares({-kInfinity, 1, 2}, {1, 0, 0});
  CheckShares({-1.7e308, 0, 1.7e308}, {2.0 / 3, 1.0 / 3, 0});
}

TEST_CASE("a subset is never empty and never over its cap") {
  for (const std::size_t cap : {0U, 1U, 3U, 99U}) {
    for (const double direction : {1.0, -1.0}) {
      Run(Options({5, cap, {}}, 9), 20, [&](std::span<const double> point) {
        CHECK(Sum(point) >= 1);
        CHECK(Sum(point) <= static_cast<double>(cap == 0 ? 5 : cap));
        return direction * Sum(point);
      });
    }
  }
}

TEST_CASE("a capped search finds three planted inputs among a hundred") {
  const double best = Run(Options({100, 5, {}}, 40), 100, [](std::span<const double> point) {
    return 0.1 * Sum(point) - point[3] - point[41] - point[97];
  });
  CHECK(best == doctest::Approx(-2.7));
}

TEST_CASE("bits decode as binary fractions") {
  const Genome genome({2, 0, {3, 0, 2}}, BaselineKernels().genes);
  std::vector<double> point;
  genome.Decode({0.2, 0.5, 0.9, 0.1, 0.7, 0.3, 0, 1}, point);
  CHECK(point == std::vector{0.0, 1.0, 0.625, 0.3, 0.25});
}

TEST_CASE("the elite survives worse children") {
  GeneticOptions options = Options({0, 0, {0}}, 2);
  options.mutation_rate = 0.5;
  GeneticAlgorithm search(options, BaselineKernels().genes);
  const double elite = search.Ask()[1];
  search.Tell(std::vector{1.0, 0.0});
  int copies = 0;  // The elite is the only parent that the wheel picks, and half of its children are unchanged.
  for (int generation = 0; generation < 400; ++generation) {
    copies += search.Ask() == std::vector{elite} ? 1 : 0;
    search.Tell(std::vector{1.0});
  }
  CHECK(std::abs(copies - 200) < 40);
}

TEST_CASE("asking and telling must alternate") {
  GeneticAlgorithm search(Options({0, 0, {0}}, 3), BaselineKernels().genes);
  CHECK_THROWS(search.Tell({}));
  search.Ask();
  CHECK_THROWS(search.Ask());
  CHECK_THROWS(search.Tell(std::vector{1.0}));
}

}  // namespace krillcast
