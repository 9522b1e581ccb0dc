#include "paths/trends.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "paths/series.h"

namespace krillcast::paths {
namespace {

constexpr std::array kLevelWeights{0.02, 0.06, 0.12, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0};

template <std::size_t kCount>
struct Candidates {
  using Lanes = std::array<double, kCount>;

  // `cost` is minus the logarithm of the candidate's prior weight.
  void Add(double level_weight, double slope_weight, double damping, double first_slope, double cost) {
    alpha[size] = level_weight;
    beta[size] = slope_weight;
    phi[size] = damping;
    slope[size] = first_slope;
    costs[size++] = cost;
  }

  std::size_t size = 0;
  Lanes alpha{};
  Lanes beta{};
  Lanes phi{};
  Lanes slope{};
  Lanes costs{};
  Lanes level{};
  Lanes squared_errors{};
};

double SlopeOf(std::span<const double> values) {
  double count = 0;
  double mean_row = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    count += IsPresent(values[row]) ? 1 : 0;
    mean_row += IsPresent(values[row]) ? Real(row) : 0;
  }
  mean_row /= count;
  double products = 0;
  double squares = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!IsPresent(values[row])) continue;
    products += (Real(row) - mean_row) * (values[row] - values[0]);
    squares += (Real(row) - mean_row) * (Real(row) - mean_row);
  }
  // Two or three points say little of a slope.
  return count > 3 ? products / squares : 0;
}

// The level before the first row, as smoothing backwards would find it.
template <std::size_t kCount>
void StartLevels(Candidates<kCount>& all, std::span<const double> values) {
  std::array<double, kCount> weights{};
  std::array<double, kCount> totals{};
  weights.fill(1);
  for (std::size_t row = 0; row < std::min<std::size_t>(values.size(), 30); ++row) {
    if (!IsPresent(values[row])) continue;
    const double change = values[row] - values[0];
    const double rows = Real(row + 1);
    for (std::size_t i = 0; i < kCount; ++i) {
      all.level[i] += weights[i] * (change - rows * all.phi[i] * all.slope[i]);
      totals[i] += weights[i];
      weights[i] *= 1 - all.alpha[i];
    }
  }
  for (std::size_t i = 0; i < kCount; ++i) all.level[i] = values[0] + all.level[i] / totals[i];
}

// Gives the number of errors, of which the older count for less.
template <std::size_t kCount>
double Smooth(Candidates<kCount>& all, std::span<const double> values) {
  double errors = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double value = values[row];
    if (!IsPresent(value)) {
      for (std::size_t i = 0; i < kCount; ++i) all.level[i] += all.slope[i] *= all.phi[i];
      continue;
    }
    for (std::size_t i = 0; i < kCount; ++i) {
      const double rise = all.phi[i] * all.slope[i];
      const double expected = all.level[i] + rise;
      const double surprise = value - expected;
      all.squared_errors[i] = all.squared_errors[i] * kErrorMemory + surprise * surprise;
      all.level[i] = expected + all.alpha[i] * surprise;
      all.slope[i] = rise + all.beta[i] * surprise;
    }
    // The first row set the level, so its error says nothing.
    if (row == 0) all.squared_errors.fill(0);
    errors = row == 0 ? 0 : errors * kErrorMemory + 1;
  }
  return errors;
}

template <std::size_t kCount>
TrendPath Average(Candidates<kCount> all, std::span<const double> values, std::size_t steps) {
  StartLevels(all, values);
  const double errors = Smooth(all, values);
  for (std::size_t i = 0; i < kCount; ++i) all.costs[i] += errors / 2 * std::log(all.squared_errors[i] + 1e-300);
  const double least = std::ranges::min(all.costs);

  TrendPath path{std::vector<double>(steps), std::vector<double>(steps)};
  double total = 0;
  for (std::size_t i = 0; i < kCount; ++i) {
    if (all.costs[i] > least + 7) continue;
    const double weight = std::exp(least - all.costs[i]);
    total += weight;
    const double variance = weight * all.squared_errors[i] / std::max(errors, 1.0);
    double change = all.level[i] - values.back();
    double growth = 1;
    double damping = 1;
    double carried = all.alpha[i];
    for (std::size_t step = 0; step < steps; ++step) {
      damping *= all.phi[i];
      change += damping * all.slope[i];
      path.values[step] += weight * change;
      path.variances[step] += variance * growth + weight * change * change;
      carried += all.beta[i] * damping;
      growth += carried * carried;
    }
  }
  for (std::size_t step = 0; step < steps; ++step) {
    const double change = path.values[step] / total;
    path.values[step] = values.back() + change;
    path.variances[step] = std::max(0.0, path.variances[step] / total - change * change);
  }
  return path;
}

}  // namespace

TrendPath SmoothingPath(std::span<const double> values, std::size_t steps) {
  constexpr std::array kSlopeShares{0.0, 0.05, 0.15, 0.4};
  const double slope = SlopeOf(values.first(std::min<std::size_t>(values.size(), 10)));
  Candidates<kLevelWeights.size() * (1 + 2 * kSlopeShares.size())> all;
  for (const double alpha : kLevelWeights) {
    all.Add(alpha, 0, 0, 0, 0);
    for (const double share : kSlopeShares) {
      for (const double phi : {0.9, 1.0}) all.Add(alpha, alpha * share, phi, slope, 1.5 + 2 * share);
    }
  }
  return Average(all, values, steps);
}

TrendPath ThetaPath(std::span<const double> values, std::size_t steps) {
  constexpr std::array kDrifts{0.0, 0.5, 1.0};
  const double slope = SlopeOf(values);
  Candidates<kLevelWeights.size() * kDrifts.size()> all;
  for (const double alpha : kLevelWeights) {
    for (const double drift : kDrifts) all.Add(alpha, 0, 1, drift * slope, 0);
  }
  return Average(all, values, steps);
}

}  // namespace krillcast::paths
