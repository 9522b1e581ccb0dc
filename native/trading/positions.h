#pragma once
#include <cstddef>
#include <span>
#include <vector>

namespace krillcast {

// What lib/trading/strategy.ts and ledger.ts do with positions of a model's own. A test holds the two equal.
struct TradingTerms {
  // For each row: what holding the instrument earns on it, and what buying or selling before it costs.
  std::vector<double> returns;
  std::vector<double> side_costs;
  // Multiplies each wanted position.
  std::vector<double> sizes;
  double holding_cost{};
  double leverage{};
  double cap{};
  bool long_only{};
  std::size_t delay{};
  std::size_t rebalance_every{};
  // So many slices of the capital are open at once, each from another row.
  std::size_t horizon{};
};

// Of the returns after costs, with one value for each candidate.
struct TradingScores {
  // NaN for an account that was wiped out.
  std::vector<double> means;
  std::vector<double> deviations;
  // The root mean square of the losses.
  std::vector<double> downsides;
  // Those of AppendBlockSums.
  std::vector<double> block_sums;
};

// `wanted` has a position for every row, for one candidate after another. Each starts flat.
TradingScores ScorePositions(std::span<const double> wanted, const TradingTerms& terms, std::size_t blocks);

}  // namespace krillcast
