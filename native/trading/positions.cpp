#include "trading/positions.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "runtime/require.h"
#include "stats/overfitting.h"

namespace krillcast {
namespace {

void HoldPositions(std::span<const double> wanted, const TradingTerms& terms, std::span<double> sized,
                   std::span<double> held) {
  const double least = terms.long_only ? 0 : -std::numeric_limits<double>::infinity();
  for (std::size_t row = 0; row < wanted.size(); ++row) {
    sized[row] = std::max(least, terms.sizes.empty() ? wanted[row] : wanted[row] * terms.sizes[row]);
  }
  const auto slices = static_cast<double>(terms.horizon);
  double position = 0;
  for (std::size_t row = 0, due = 0; row + terms.delay < held.size(); ++row) {
    if (row == due) {
      double total = sized[row];
      for (std::size_t earlier = row - std::min(row, terms.horizon - 1); earlier < row; ++earlier) {
        total += sized[earlier];
      }
      position = std::max(-terms.cap, std::min(terms.cap, terms.leverage * total / slices));
      due += terms.rebalance_every;
    }
    held[row + terms.delay] = position;
  }
}

void EarnReturns(std::span<const double> held, const TradingTerms& terms, std::span<double> net) {
  for (std::size_t row = 0; row < held.size(); ++row) {
    const double traded = std::abs(held[row] - (row > 0 ? held[row - 1] : 0));
    net[row] =
        held[row] * terms.returns[row] - (terms.side_costs[row] * traded + terms.holding_cost * std::abs(held[row]));
  }
  const auto ruin = std::ranges::find_if(net, [](double value) { return value <= -1; });
  if (ruin != net.end()) std::fill(ruin + 1, net.end(), 0.0);
}

void AppendMeasures(std::span<const double> net, TradingScores& scores) {
  double sum = 0;
  double losses = 0;
  double worst = 0;
  for (const double value : net) {
    const double loss = std::min(0.0, value);
    sum += value;
    losses += loss * loss;
    worst = std::min(worst, value);
  }
  const auto rows = static_cast<double>(net.size());
  const double mean = sum / rows;
  double squares = 0;
  for (const double value : net) squares += (value - mean) * (value - mean);
  scores.means.push_back(mean);
  scores.deviations.push_back(std::sqrt(squares / (rows - 1)));
  scores.downsides.push_back(std::sqrt(losses / rows));
  scores.worst.push_back(worst);
}

}  // namespace

TradingScores ScorePositions(std::span<const double> wanted, const TradingTerms& terms, std::size_t blocks) {
  const std::size_t rows = terms.returns.size();
  Require(rows > 0 && wanted.size() % rows == 0, "every candidate needs a position for each row");
  Require(terms.side_costs.size() == rows && (terms.sizes.empty() || terms.sizes.size() == rows),
          "every row needs its cost and its size");
  Require(terms.horizon > 0 && terms.rebalance_every > 0, "the horizon and the rows between trades must be above 0");
  std::vector<double> sized(rows);
  std::vector<double> held(rows);
  std::vector<double> net(rows);
  TradingScores scores;
  for (std::size_t from = 0; from < wanted.size(); from += rows) {
    HoldPositions(wanted.subspan(from, rows), terms, sized, held);
    EarnReturns(held, terms, net);
    AppendMeasures(net, scores);
    AppendBlockSums(net, blocks, scores.block_sums);
  }
  return scores;
}

}  // namespace krillcast
