#include <algorithm>
#include <atomic>
#include <cmath>
#include <vector>

#include "paths/forecast.h"
#include "paths/seasons.h"
#include "paths/walk.h"
#include "support.h"

namespace krillcast::paths {
namespace {

Series RandomSeries(std::size_t rows, double size, RandomStream& random) {
  Series series;
  series.seasons = {2 + random.Below(11), 14 + random.Below(40)};
  series.known.emplace_back(rows + random.Below(5));
  for (double& value : series.known[0]) value = random.Chance(0.02) ? std::nan("") : random.Normal();
  const double absent = random.Chance(0.5) ? 0 : 0.4;
  const double shift = random.Chance(0.5) ? 0 : 30;
  for (std::size_t row = 0; row < rows; ++row) {
    const double input = IsPresent(series.Known(0, row)) ? series.Known(0, row) : 0;
    const double value = shift + 3 * input + Real(row % series.seasons[0]) + random.Normal();
    series.values.push_back(row != rows / 2 && random.Chance(absent) ? std::nan("") : size * value);
  }
  return series;
}

// Short, sparse, huge, tiny and full of gaps, so that the sanitizers see every branch.
std::vector<Series> OddSeries() {
  RandomStream random(1);
  std::vector<Series> all;
  for (const std::size_t rows : {1, 2, 3, 7, 11, 18, 24, 70, 105, 420}) {
    for (const double size : {0.0, 1e-300, 1.0, 1e300}) {
      all.push_back(RandomSeries(rows, size, random));
    }
  }
  return all;
}

TEST_CASE("a moving average keeps a line, to both its ends") {
  std::vector<double> line(11);
  for (std::size_t row = 0; row < line.size(); ++row) line[row] = 3 + 2 * Real(row);
  for (const std::size_t width : {3, 4}) {
    const std::vector<double> averages = MovingAverage(line, width);
    for (std::size_t row = 0; row < line.size(); ++row) CHECK(averages[row] == doctest::Approx(line[row]));
  }
}

TEST_CASE("any series with a value gets a finite path between its quantiles") {
  const StopFlag stop;
  const Machine machine{*RunnableInstructionSets().front().kernels, stop};
  const std::vector<Series> all = OddSeries();
  constexpr std::size_t kSteps = 4;
  std::atomic<std::size_t> finished{0};
  for (const Forecast& forecast : ForecastAll(all, {{kSteps, {}, 1, true}, true, {0.1, 0.9}}, machine, finished)) {
    REQUIRE(forecast.paths.size() == 3 * kSteps);
    for (std::size_t step = 0; step < kSteps; ++step) {
      CHECK(std::abs(forecast.paths[step]) < 1e304);
      CHECK(forecast.paths[kSteps + step] <= forecast.paths[step]);
      CHECK(forecast.paths[2 * kSteps + step] >= forecast.paths[step]);
    }
  }
  CHECK(finished == all.size());

  for (const Series& series : all) {
    const std::size_t rows = series.values.size();
    const OwnFit own = FitOwn(series, {}, {kSteps, {}, 1, false}, machine);
    const std::vector<double> walked = WalkPaths(own, {}, series, rows > 100 ? rows - 3 : 0, stop);
    CHECK(std::abs(walked.back()) < 1e304);
  }
}

}  // namespace
}  // namespace krillcast::paths
