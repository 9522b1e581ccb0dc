#include "paths/growth.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "paths/series.h"
#include "paths/summaries.h"

namespace krillcast::paths {

namespace {

// Growth that has lately slowed or quickened is no guide to the next rows.
bool IsSteady(std::span<const double> rates) {
  constexpr double kTolerance = 0.15;
  const double rate = Mean(rates);
  const auto keeps_pace = [rates, rate](std::size_t part) {
    return std::abs(Mean(rates.last(rates.size() / part)) - rate) <= kTolerance * std::abs(rate);
  };
  return keeps_pace(2) && keeps_pace(4) && keeps_pace(8);
}

}  // namespace

bool Compounds(std::span<const double> values) {
  constexpr double kLogOdds = 6;
  constexpr std::size_t kFewestChanges = 44;  // A shorter run of growth seldom lasts.
  if (values.size() <= kFewestChanges || !ArePositive(values)) return false;
  // Both are fitted to the relative changes, so that the largest values do not decide alone.
  std::vector<double> rates;
  rates.reserve(values.size());
  double squares = 0;
  double products = 0;
  double inverse_squares = 0;
  for (std::size_t row = 1; row < values.size(); ++row) {
    const double inverse = 2 / (values[row] + values[row - 1]);
    if (!IsPresent(inverse)) continue;
    rates.push_back((values[row] - values[row - 1]) * inverse);
    squares += rates.back() * rates.back();
    products += rates.back() * inverse;
    inverse_squares += inverse * inverse;
  }
  if (rates.size() < kFewestChanges) return false;
  const double rate = Mean(rates);
  const double rounding = 1e-12 * squares;
  const double by_rate = squares - Real(rates.size()) * rate * rate + rounding;
  const double by_amount = squares - products * products / inverse_squares + rounding;
  return by_amount > by_rate * std::exp(2 * kLogOdds / Real(rates.size() - 1)) && IsSteady(rates);
}

TrendPath Compounded(TrendPath path, std::span<const double> logs) {
  const double limit = logs.back() + std::min(std::abs(logs.back() - logs.front()), 20.0);
  const double last = std::exp(logs.back());
  for (std::size_t step = 0; step < path.values.size(); ++step) {
    const double within = std::min(path.values[step], limit);
    const double line = last * (1 + path.values[step] - logs.back());
    path.values[step] = std::exp(within) * (1 + path.values[step] - within);
    // The compounding may stop.
    path.variances[step] = path.variances[step] * std::exp(2 * within) + std::pow(path.values[step] - line, 2);
  }
  return path;
}

}  // namespace krillcast::paths
