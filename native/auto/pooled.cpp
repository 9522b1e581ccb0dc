#include "auto/pooled.h"

#include <algorithm>
#include <numeric>

#include "runtime/require.h"

namespace krillcast::automatic {
namespace {

// In volatilities.
constexpr double kFurthestSurprise = 3;
constexpr double kNoSlope = 1e12;
// The slope on a base's own forecast is expected to lie within about a half of 0.
constexpr double kOwnPenalty = 4;

// Targets that move together would count one shock many times, so what they share at each time is taken out.
void TakeOutShared(const std::vector<std::size_t>& times, Column& values) {
  Column totals(std::ranges::max(times) + 1);
  Column counts(totals.size());
  for (std::size_t row = 0; row < values.size(); ++row) {
    totals[times[row]] += values[row];
    ++counts[times[row]];
  }
  for (std::size_t row = 0; row < values.size(); ++row) values[row] -= totals[times[row]] / counts[times[row]];
}

// A signal may be spread over all inputs, or lie in one.
Columns PooledPenalties(std::size_t inputs, double overlap) {
  Columns grid;
  const auto add = [&](double penalty) -> Column& {
    grid.emplace_back(inputs, overlap * penalty).push_back(overlap * kOwnPenalty);
    return grid.back();
  };
  for (const double penalty : {1e1, 1e2, 1e3, 1e4, kNoSlope, kNoSlope, kNoSlope}) add(penalty);
  for (std::size_t j = 0; j < inputs; ++j) add(kNoSlope)[j] = overlap * 300;
  return grid;
}

}  // namespace

Column FitPooledLine(const std::vector<PooledRows>& targets, std::size_t horizon, const StopFlag& stop) {
  Require(!targets.empty() && horizon > 0, "a line needs a target");
  const std::size_t count = targets[0].inputs.columns();
  Regression stacked;
  stacked.columns.resize(count + 1);
  std::vector<std::size_t> times;  // Counted back from the last row.
  for (const auto& [inputs, surprises, forecasts] : targets) {
    Require(inputs.columns() == count && inputs.rows() == surprises.size() && !surprises.empty() &&
                forecasts.size() <= surprises.size(),
            "the targets must have rows of the same inputs");
    for (std::size_t j = 0; j < count; ++j) {
      stacked.columns[j].insert(stacked.columns[j].end(), inputs.Column(j).begin(), inputs.Column(j).end());
    }
    Column& own = stacked.columns[count];
    own.resize(own.size() + surprises.size() - forecasts.size());
    own.insert(own.end(), forecasts.begin(), forecasts.end());
    for (std::size_t row = 0; row < surprises.size(); ++row) {
      stacked.y.push_back(std::clamp(surprises[row], -kFurthestSurprise, kFurthestSurprise));
      times.push_back(surprises.size() - 1 - row);
    }
  }
  for (Column& column : stacked.columns) TakeOutShared(times, column);
  TakeOutShared(times, stacked.y);
  stacked.rows.resize(times.size());
  std::iota(stacked.rows.begin(), stacked.rows.end(), std::size_t{0});
  stacked.weights.assign(times.size(), 1);
  const auto overlap = static_cast<double>(horizon);
  Column slopes = AverageRidges(stacked, PooledPenalties(count, overlap), stop, overlap);
  slopes.back() = std::clamp(slopes.back(), -1.0, 0.0);
  return slopes;
}

}  // namespace krillcast::automatic
