#include "tables/screening.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "runtime/aligned.h"
#include "simd/dense_kernels.h"

namespace krillcast {
namespace {

constexpr std::size_t kBins = 6;
constexpr std::size_t kMostPairedColumns = 2400;
constexpr std::size_t kMostPairedOutputs = 4;

// From -1/2 to 1/2. Ties share their mean rank.
std::vector<double> CentredRanks(std::span<const double> values, std::span<const std::size_t> rows) {
  std::vector<std::pair<double, std::size_t>> sorted(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) sorted[i] = {values[rows[i]], i};
  std::ranges::sort(sorted);
  std::vector<double> ranks(rows.size());
  for (std::size_t first = 0, end = 0; first < rows.size(); first = end) {
    while (end < rows.size() && (end == first || sorted[end].first == sorted[first].first)) ++end;
    for (std::size_t i = first; i < end; ++i)
      ranks[sorted[i].second] = static_cast<double>(first + end) / static_cast<double>(2 * rows.size()) - 0.5;
  }
  return ranks;
}

// A sum over the root of its terms' squares. Without a signal it is near normal, however uneven the terms.
double Evidence(double sum, double squares) { return squares > 0 ? std::abs(sum) / std::sqrt(squares) : 0; }

// What the largest of so many such figures seldom exceeds.
double ChanceLevel(std::size_t tests) { return std::sqrt(2 * std::log(4 * static_cast<double>(tests))); }

// A trend, a bend, and the level in each of a few bins.
double EvidenceAlone(std::span<const double> ranks, std::span<const double> target) {
  std::array<double, kBins + 2> sums{};
  std::array<double, kBins + 2> squares{};
  const auto add = [&](std::size_t test, double term) {
    sums[test] += term;
    squares[test] += term * term;
  };
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    add(static_cast<std::size_t>((ranks[i] + 0.5) * kBins), target[i]);
    add(kBins, target[i] * ranks[i]);
    add(kBins + 1, target[i] * (ranks[i] * ranks[i] - 1.0 / 12));
  }
  double strongest = 0;
  for (std::size_t test = 0; test < sums.size(); ++test)
    strongest = std::max(strongest, Evidence(sums[test], squares[test]));
  return strongest;
}

// `ranks` has a strip for each panel of columns, with a line for each row. Raises each column's best.
void RaiseByPairs(std::span<const float> ranks, std::span<const double> target, const DenseKernels<float>& kernels,
                  const StopFlag& stop, std::span<double> best) {
  constexpr std::size_t kSide = kPanelRows<float>;
  const std::size_t strip = target.size() * kSide;
  AlignedVector<float> squared(ranks.size());
  std::ranges::transform(ranks, squared.begin(), [](float rank) { return rank * rank; });
  AlignedVector<float> terms(2 * strip);
  AlignedVector<float> sums(2 * kSide * kSide);
  for (std::size_t a = 0; a < ranks.size() / strip; ++a) {
    for (std::size_t i = 0; i < strip; ++i) {
      terms[i] = ranks[a * strip + i] * static_cast<float>(target[i / kSide]);
      terms[strip + i] = terms[i] * terms[i];
    }
    for (std::size_t b = 0; b <= a; ++b) {
      stop.ThrowIfRequested();
      std::ranges::fill(sums, 0);
      kernels.add_products({terms.data(), kSide, kSide, &ranks[b * strip], target.size()}, 1, sums.data());
      kernels.add_products({&terms[strip], kSide, kSide, &squared[b * strip], target.size()}, 1, &sums[kSide * kSide]);
      for (std::size_t i = 0; i < kSide * kSide; ++i) {
        const double evidence = Evidence(sums[i], sums[kSide * kSide + i]);
        for (const std::size_t column : {a * kSide + i / kSide, b * kSide + i % kSide})
          best[column] = std::max(best[column], evidence);
      }
    }
  }
}

}  // namespace

std::vector<double> ScreenTable(const Matrix& x, const Matrix& y, std::span<const std::size_t> rows,
                                const Kernels& kernels, const StopFlag& stop) {
  constexpr std::size_t kSide = kPanelRows<float>;
  Require(!rows.empty() && std::ranges::max(rows) < x.rows() && y.rows() == x.rows(),
          "the rows must be rows of x and y");
  std::vector<std::vector<double>> targets(y.columns());
  for (std::size_t output = 0; output < y.columns(); ++output) targets[output] = CentredRanks(y.Column(output), rows);
  // The columns of a product show in the target's spread, which says whom to pair when not all can be.
  std::vector<double> spreads(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) spreads[i] = std::abs(targets[0][i]);
  const double typical = std::accumulate(spreads.begin(), spreads.end(), 0.0) / static_cast<double>(rows.size());
  for (double& spread : spreads) spread -= typical;

  std::vector<double> scores(x.columns());
  std::vector<std::pair<double, std::size_t>> promise;
  for (std::size_t column = 0; column < x.columns(); ++column) {
    stop.ThrowIfRequested();
    const std::vector<double> ranks = CentredRanks(x.Column(column), rows);
    for (const std::vector<double>& target : targets)
      scores[column] = std::max(scores[column], EvidenceAlone(ranks, target));
    promise.emplace_back(-std::max(scores[column], EvidenceAlone(ranks, spreads)), column);
    scores[column] /= ChanceLevel(x.columns() * targets.size() * (kBins + 2));
  }

  std::ranges::sort(promise);
  promise.resize(std::min(promise.size(), kMostPairedColumns));
  targets.resize(std::min(targets.size(), kMostPairedOutputs));
  std::vector<double> best(RoundUp(promise.size(), kSide));
  AlignedVector<float> panels(best.size() * rows.size());
  for (std::size_t c = 0; c < promise.size(); ++c) {
    stop.ThrowIfRequested();
    const std::vector<double> ranks = CentredRanks(x.Column(promise[c].second), rows);
    for (std::size_t i = 0; i < rows.size(); ++i)
      panels[(c / kSide * rows.size() + i) * kSide + c % kSide] = static_cast<float>(ranks[i]);
  }
  for (const std::vector<double>& target : targets) RaiseByPairs(panels, target, *kernels.floats.dense, stop, best);
  const double chance = ChanceLevel(promise.size() * promise.size() * targets.size());
  for (std::size_t c = 0; c < promise.size(); ++c)
    scores[promise[c].second] = std::max(scores[promise[c].second], best[c] / chance);
  return scores;
}

}  // namespace krillcast
