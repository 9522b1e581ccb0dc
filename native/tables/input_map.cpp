#include "tables/input_map.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "runtime/algebra.h"

namespace krillcast {
namespace {

constexpr double kLargest = std::numeric_limits<double>::max();

// Halves, so that no difference of finite values overflows.
double HalfGap(double to, double from) { return to / 2 - from / 2; }

double InSpreads(double value, const Warp& warp) { return 2 * (HalfGap(value, warp.centre) / warp.spread); }

void Standardise(std::span<const double> sorted, std::span<const double> knots, std::vector<double>& levels) {
  double sum = 0;
  double squares = 0;
  for (const double value : sorted) {
    const double level = PlaceOf(value, knots).Among(levels);
    sum += level;
    squares += level * level;
  }
  const double mean = sum / static_cast<double>(sorted.size());
  const double variance = squares / static_cast<double>(sorted.size()) - mean * mean;
  for (double& level : levels) level = variance > 0 ? (level - mean) / std::sqrt(variance) : 0;
}

std::vector<double> KnotsOf(std::span<const double> sorted, std::size_t pieces) {
  if (pieces == 1) {
    // A smooth kernel foresees a little of what lies beyond the values.
    const double margin = HalfGap(sorted.back(), sorted.front()) / 2;
    return {std::max(sorted.front() - margin, -kLargest), std::min(sorted.back() + margin, kLargest)};
  }
  std::vector<double> knots(sorted.begin(), sorted.end());
  knots.erase(std::ranges::unique(knots).begin(), knots.end());
  if (knots.size() <= pieces + 1) return knots;
  const std::size_t last = sorted.size() - 1;
  knots.clear();
  for (std::size_t piece = 0; piece <= pieces; ++piece) knots.push_back(sorted[last * piece / pieces]);
  for (const std::size_t tail : {last / pieces / 4, last / pieces / 16}) {
    if (tail >= 4) knots.insert(knots.end(), {sorted[tail], sorted[last - tail]});
  }
  std::ranges::sort(knots);
  knots.erase(std::ranges::unique(knots).begin(), knots.end());
  return knots;
}

}  // namespace

Place PlaceOf(double value, std::span<const double> knots) {
  const auto above = static_cast<std::size_t>(std::ranges::upper_bound(knots, value) - knots.begin());
  if (above == 0 || above == knots.size()) return {above == 0 ? 0 : above - 1, 0};
  const double width = HalfGap(knots[above], knots[above - 1]);
  return {above - 1, width > 0 ? HalfGap(value, knots[above - 1]) / width : 0};
}

Warp StartingWarp(std::span<const double> values, std::size_t pieces, double reach) {
  std::vector<double> sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  const auto count = static_cast<double>(sorted.size());
  Warp warp;
  warp.knots = KnotsOf(sorted, pieces);
  warp.centre = sorted[sorted.size() / 2];
  const double largest = std::max(HalfGap(sorted.back(), warp.centre), HalfGap(warp.centre, sorted.front()));
  // Ties with the median are left out, or a column that is mostly 0 would have no typical deviation.
  std::vector<double> deviations;
  double squares = 0;
  for (const double value : sorted) {
    const double deviation = std::abs(HalfGap(value, warp.centre));
    if (!(deviation > 0)) continue;
    deviations.push_back(deviation);
    squares += (deviation / largest) * (deviation / largest);
  }
  if (deviations.empty()) return {{warp.centre}, {0}, {0}, warp.centre, 1, 0, 0};
  warp.spread = std::clamp(2 * std::sqrt(squares / count) * largest, 1e-300, 1e308);
  const std::size_t tail = sorted.size() / 20;
  const double beyond = reach * (InSpreads(sorted[sorted.size() - 1 - tail], warp) - InSpreads(sorted[tail], warp));
  warp.lowest = InSpreads(sorted.front(), warp) - beyond;
  warp.highest = InSpreads(sorted.back(), warp) + beyond;
  std::ranges::nth_element(deviations, deviations.begin() + std::ssize(deviations) / 2);
  const double typical = deviations[deviations.size() / 2];
  for (const double knot : warp.knots) {
    warp.levels.push_back(std::asinh(std::clamp(HalfGap(knot, warp.centre) / typical, -1e6, 1e6) / 3));
    const auto ties = std::ranges::equal_range(sorted, knot);
    const double rank =
        (static_cast<double>(ties.begin() - sorted.begin()) + static_cast<double>(ties.size()) / 2) / count;
    // Tukey's approximation of the normal quantile. It turns products of skewed columns into sums.
    warp.scores.push_back(std::pow(rank, 0.14) - std::pow(1 - rank, 0.14));
  }
  Standardise(sorted, warp.knots, warp.levels);
  Standardise(sorted, warp.knots, warp.scores);
  return warp;
}

Matrix MapInputs(const InputMap& map, const Matrix& x) {
  const std::size_t columns = map.warps.size();
  Matrix inputs(x.rows(), 2 * columns);
  std::vector<double> scores(x.rows());
  for (std::size_t column = 0; column < columns; ++column) {
    const Warp& warp = map.warps[column];
    for (std::size_t row = 0; row < x.rows(); ++row) {
      const Place place = PlaceOf(x(row, column), warp.knots);
      inputs(row, column) += place.Among(warp.levels);
      inputs(row, columns + column) = std::max(warp.lowest, std::min(InSpreads(x(row, column), warp), warp.highest));
      if (map.mixing.rows() > 0) scores[row] = place.Among(warp.scores);
    }
    for (std::size_t to = 0; to < map.mixing.rows(); ++to) AddScaled(map.mixing(column, to), scores, inputs.Column(to));
  }
  return inputs;
}

}  // namespace krillcast
