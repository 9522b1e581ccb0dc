#include "trading/positions.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "runtime/require.h"
#include "stats/overfitting.h"

namespace krillcast {
namespace {

// `held` starts with the row before the first, on which nothing is held.
void HoldPositions(std::span<const double> wanted, const TradingTerms& terms, std::span<double> sized,
                   std::span<double> held) {
  const double least = terms.long_only ? 0 : -std::numeric_limits<double>::infinity();
  std::ranges::transform(wanted, terms.sizes, sized.begin(),
                         [least](double position, double size) { return std::max(least, position * size); });
  const std::span<double> taken = held.subspan(std::min(held.size(), 1 + terms.delay));
  std::ranges::copy(sized.first(taken.size()), taken.begin());
  for (std::size_t back = 1; back < terms.horizon; ++back) {
    for (std::size_t row = back; row < taken.size(); ++row) taken[row] += sized[row - back];
  }
  const double scale = terms.leverage / static_cast<double>(terms.horizon);
  const double cap = terms.cap;
  for (double& position : taken) position = std::max(-cap, std::min(cap, scale * position));
  if (terms.rebalance_every == 1) return;
  for (std::size_t row = 0; row < taken.size(); row += terms.rebalance_every) {
    std::ranges::fill(taken.subspan(row, std::min(terms.rebalance_every, taken.size() - row)), double{taken[row]});
  }
}

void EarnReturns(std::span<const double> held, const TradingTerms& terms, std::span<double> net) {
  const double holding_cost = terms.holding_cost;
  for (std::size_t row = 0; row < net.size(); ++row) {
    const double position = held[row + 1];
    net[row] = position * terms.returns[row] -
               (terms.side_costs[row] * std::abs(position - held[row]) + holding_cost * std::abs(position));
  }
}

// A row that loses the whole account ends the trading. Returns whether there is one.
bool EndAtRuin(std::span<double> net) {
  const auto ruin = std::ranges::find_if(net, [](double value) { return value <= -1; });
  if (ruin == net.end()) return false;
  std::fill(ruin + 1, net.end(), 0.0);
  return true;
}

}  // namespace

TradingScores ScorePositions(std::span<const double> wanted, const TradingTerms& terms, std::size_t blocks) {
  const std::size_t rows = terms.returns.size();
  Require(rows > 0 && wanted.size() % rows == 0, "every candidate needs a position for each row");
  Require(terms.side_costs.size() == rows && terms.sizes.size() == rows, "every row needs its cost and its size");
  Require(terms.horizon > 0 && terms.rebalance_every > 0, "the horizon and the rows between trades must be above 0");
  std::vector<double> scratch(rows);
  std::vector<double> held(1 + rows);
  std::vector<double> net(rows);
  const auto count = static_cast<double>(rows);
  TradingScores scores;
  for (std::size_t from = 0; from < wanted.size(); from += rows) {
    HoldPositions(wanted.subspan(from, rows), terms, scratch, held);
    EarnReturns(held, terms, net);
    std::ranges::transform(net, scratch.begin(), [](double value) { return std::min(0.0, value); });
    const double losses = SumsOf(scratch).squares;
    const bool is_ruined = losses >= 1 && EndAtRuin(net);
    const Sums sums = SumsOf(net);
    const double mean = is_ruined ? std::numeric_limits<double>::quiet_NaN() : sums.returns / count;
    scores.means.push_back(mean);
    scores.deviations.push_back(std::sqrt(std::max(0.0, sums.squares - mean * sums.returns) / (count - 1)));
    scores.downsides.push_back(std::sqrt(losses / count));
    AppendBlockSums(net, blocks, scores.block_sums);
  }
  return scores;
}

}  // namespace krillcast
