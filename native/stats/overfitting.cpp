#include "stats/overfitting.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>

#include "runtime/matrix.h"
#include "runtime/require.h"

namespace krillcast {
namespace {

constexpr std::size_t kMostBlocks = 24;

// Keeps several totals side by side, so that no step waits for the last, and gives the same bits on every CPU.
template <class Step, class Join>
double FoldInLanes(std::span<const double> values, double start, Step step, Join join) {
  std::array<double, 8> lanes{};
  lanes.fill(start);
  for (; values.size() >= lanes.size(); values = values.subspan(lanes.size())) {
    std::ranges::transform(lanes, values.first(lanes.size()), lanes.begin(), step);
  }
  return std::accumulate(values.begin(), values.end(), std::accumulate(lanes.begin(), lanes.end(), start, join), step);
}

template <class Term>
double SumInLanes(std::span<const double> values, Term term) {
  return FoldInLanes(
      values, 0, [term](double total, double value) { return total + term(value); },
      [](double total, double lane) { return total + lane; });
}

// The Sharpe ratios of all strategies on some of the blocks. It keeps the running totals of the last choice, of which
// the next one shares most. They are only ever added to, so a strategy that did not trade has exactly 0.
class BlockTotals {
 public:
  // A column of `by_block` has every strategy's sum, and then every strategy's sum of squares.
  explicit BlockTotals(const Matrix& by_block)
      : by_block_(&by_block), totals_(by_block.rows(), by_block.columns() + 1), merits_(by_block.rows() / 2) {}

  // Over equally many rows, the ratio rises with sum * |sum| / squares, which needs no root.
  std::span<const double> Merits(std::uint32_t chosen) {
    const std::size_t unchanged = std::bit_width(chosen ^ last_);
    std::size_t depth = std::popcount(chosen >> unchanged);
    for (std::size_t block = unchanged; block-- > 0;) {
      if (((chosen >> block) & 1U) == 0) continue;
      std::ranges::transform(totals_.Column(depth), by_block_->Column(block), totals_.Column(depth + 1).begin(),
                             [](double total, double added) { return total + added; });
      ++depth;
    }
    last_ = chosen;
    const std::span<const double> total = totals_.Column(depth);
    const std::size_t strategies = merits_.size();
    for (std::size_t k = 0; k < strategies; ++k) {
      merits_[k] = total[k] * std::abs(total[k]) / (total[strategies + k] + std::numeric_limits<double>::min());
    }
    return merits_;
  }

 private:
  const Matrix* by_block_;
  Matrix totals_;
  std::vector<double> merits_;
  std::uint32_t last_ = 0;
};

void RecordSplit(std::span<const double> inside, std::span<const double> outside, Overfitting& result) {
  const auto larger = [](double a, double b) { return a > b ? a : b; };
  const double best = FoldInLanes(inside, inside[0], larger, larger);
  const auto chosen = static_cast<std::size_t>(std::ranges::find(inside, best) - inside.begin());
  Require(chosen < inside.size(), "the sums must be finite");
  const double later = outside[chosen];
  // It is among its own equals.
  const double rank = 0.5 + SumInLanes(outside, [later](double merit) {
                        return (merit < later ? 0.5 : 0.0) + (merit <= later ? 0.5 : 0.0);
                      });
  result.logits.push_back(std::log(rank / (static_cast<double>(outside.size() + 1) - rank)));
  if (later < 0) ++result.losses;
}

}  // namespace

Sums SumsOf(std::span<const double> returns) {
  return {SumInLanes(returns, [](double value) { return value; }),
          SumInLanes(returns, [](double value) { return value * value; })};
}

void AppendBlockSums(std::span<const double> returns, std::size_t blocks, std::vector<double>& sums) {
  for (std::size_t block = 0; block < blocks; ++block) {
    const std::size_t from = block * returns.size() / blocks;
    const Sums own = SumsOf(returns.subspan(from, (block + 1) * returns.size() / blocks - from));
    sums.insert(sums.end(), {own.returns, own.squares});
  }
}

Overfitting CrossValidateSymmetrically(std::span<const double> sums, std::size_t blocks, const StopFlag& stop) {
  Require(blocks >= 2 && blocks <= kMostBlocks && blocks % 2 == 0, "the blocks must be an even number up to 24");
  Require(!sums.empty() && sums.size() % (2 * blocks) == 0, "every strategy needs two sums for each block");
  const std::size_t strategies = sums.size() / (2 * blocks);
  Matrix by_block(2 * strategies, blocks);
  for (std::size_t i = 0; i < sums.size(); ++i) {
    by_block(i % 2 * strategies + i / (2 * blocks), i / 2 % blocks) = sums[i];
  }

  BlockTotals one(by_block);
  BlockTotals other(by_block);
  Overfitting result;
  const std::uint32_t all = (1U << blocks) - 1;
  // Each half without the last block stands for two splits, as either side may be the one that chooses.
  for (std::uint32_t half = 0; half <= all / 2; ++half) {
    if (2 * static_cast<std::size_t>(std::popcount(half)) != blocks) continue;
    stop.ThrowIfRequested();
    const auto first = one.Merits(half);
    const auto second = other.Merits(all ^ half);
    RecordSplit(first, second, result);
    RecordSplit(second, first, result);
  }
  return result;
}

}  // namespace krillcast
