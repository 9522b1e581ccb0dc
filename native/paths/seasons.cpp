#include "paths/seasons.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "paths/summaries.h"
#include "runtime/algebra.h"

namespace krillcast::paths {
namespace {

// The places of a longer season are many and each is seen seldom, so neighbours lend each other strength.
constexpr std::size_t kLongestPlainSeason = 31;
constexpr double kTiny = 1e-300;

// How much of its weight a cycle keeps with each later one: the rates that forecast the next cycle best, averaged.
double ChooseMemory(std::span<const double> rest, std::size_t period) {
  constexpr std::array kRates{0.4, 0.65, 0.85, 1.0};
  using PerRate = std::array<double, kRates.size()>;
  std::vector<PerRate> means(period);
  std::vector<PerRate> weights(period);
  PerRate errors{};
  const double fade = std::pow(0.9, 1 / Real(period));
  std::size_t scored = 0;
  for (std::size_t row = 0, place = 0; row < rest.size(); ++row, place = place + 1 == period ? 0 : place + 1) {
    if (!IsPresent(rest[row])) continue;
    const bool is_scored = row >= 2 * period;
    scored += static_cast<std::size_t>(is_scored);
    for (std::size_t rate = 0; rate < kRates.size(); ++rate) {
      const double error = rest[row] - means[place][rate];
      errors[rate] = errors[rate] * fade + (is_scored ? std::abs(error) : 0);
      weights[place][rate] = weights[place][rate] * kRates[rate] + 1;
      means[place][rate] += error / weights[place][rate];
    }
  }
  const double least = std::ranges::min(errors) + kTiny;
  const double evidence = Real(std::min(scored, 10 * std::min(period, kLongestPlainSeason))) / 2;
  double total = 0;
  double memory = 0;
  for (std::size_t rate = 0; rate < kRates.size(); ++rate) {
    const double weight = std::pow(least / (errors[rate] + kTiny), evidence);
    total += weight;
    memory += weight * kRates[rate];
  }
  return memory / total;
}

// The weighted mean at each place, and how far it can be trusted.
struct PlaceMeans {
  PlaceMeans(std::span<const double> rest, std::span<const double> weights, std::size_t period) : means(period) {
    double squared_errors = 0;
    double freedom = 0;
    double shares = 0;
    for (std::size_t place = 0; place < period; ++place) {
      double total = 0;
      double squares = 0;
      for (std::size_t row = place; row < rest.size(); row += period) {
        total += weights[row];
        squares += weights[row] * weights[row];
        means[place] += weights[row] * rest[row];
      }
      means[place] /= total;  // NaN at a place that was never seen.
      if (total == 0) continue;
      for (std::size_t row = place; row < rest.size(); row += period) {
        squared_errors += weights[row] * (rest[row] - means[place]) * (rest[row] - means[place]);
      }
      freedom += total - squares / total;
      shares += squares / (total * total);
      ++places;
    }
    cycles = places / shares;
    doubt = squared_errors / freedom / cycles;
  }

  std::vector<double> means;
  double places = 0;
  double cycles = 0;  // As many equally weighted ones would be as precise.
  double doubt = 0;   // The variance of a mean's error.
};

// Errors that persist from row to row make neighbouring places err together. This share of them is independent.
double IndependentShare(std::span<const double> errors) {
  const double persistence = Dot(errors.subspan(1), errors.first(errors.size() - 1)) / (Dot(errors, errors) + kTiny);
  return (1 - persistence * persistence) / (1 + persistence * persistence);
}

// The last row's place has seen one more cycle than the next, so smooth means have a jump just where the forecast
// starts. This spreads it over the cycle.
void CloseJump(std::span<double> means, std::size_t next) {
  const std::size_t period = means.size();
  const auto at = [&](std::size_t offset) { return means[(next + period - 2 + offset) % period]; };
  const double jump = at(2) - at(1) - (at(1) - at(0) + at(3) - at(2)) / 2;
  for (std::size_t ahead = 0; IsPresent(jump) && ahead < period; ++ahead) {
    means[(next + ahead) % period] -= jump * (0.5 - Real(ahead) / Real(period));
  }
}

void AddShrunkMeans(std::span<const double> rest, std::span<const double> weights, bool is_smooth,
                    std::span<double> factors) {
  const std::size_t period = factors.size();
  const PlaceMeans plain(rest, weights, period);
  std::vector<double> errors(rest.size());
  double sum = 0;
  double total = 0;
  for (std::size_t row = 0, place = 0; row < rest.size(); ++row, place = place + 1 == period ? 0 : place + 1) {
    if (weights[row] > 0) errors[row] = rest[row] - plain.means[place];
    sum += weights[row] * std::abs(errors[row]);
    total += weights[row];
  }
  // Huber's weights, so that one odd row does not return each cycle. Among few cycles they would only hide the doubt.
  const double bound =
      rest.size() >= 3 * period + period / 2 ? 2 * sum / total : std::numeric_limits<double>::infinity();
  std::vector<double> robust(weights.begin(), weights.end());
  for (std::size_t row = 0; row < rest.size(); ++row) {
    if (std::abs(errors[row]) > bound) robust[row] *= bound / std::abs(errors[row]);
  }
  PlaceMeans found(rest, robust, period);
  if (is_smooth) CloseJump(found.means, rest.size() % period);

  double centre = 0;
  double variance = 0;
  for (const double mean : found.means) centre += IsPresent(mean) ? mean / found.places : 0;
  for (const double mean : found.means) variance += IsPresent(mean) ? (mean - centre) * (mean - centre) : 0;
  const double noise_share = found.doubt * (found.places - 1) / variance;
  // James and Stein's shrinkage, and more of it where chance could have given so large a season.
  const double independent = std::max(1.0, (found.places - 1) * IndependentShare(errors));
  const double caution = period > kLongestPlainSeason ? 2 : 1.5;
  const double chance =
      noise_share * std::exp(caution * std::sqrt(2 / independent * found.cycles / (found.cycles - 1)));
  const double kept = 1 - std::max(noise_share, chance * chance);
  if (!std::isfinite(chance) || kept <= 0) return;
  for (std::size_t place = 0; place < period; ++place) {
    if (IsPresent(found.means[place])) factors[place] += kept * (found.means[place] - centre);
  }
}

// `filled` has a guess in each absent row, which counts for the trend alone.
std::vector<double> FactorsOf(std::span<const double> values, std::span<const double> filled, std::size_t period) {
  const std::size_t rows = values.size();
  const std::vector<double> trend = MovingAverage(filled, period);
  std::vector<double> band(rows);
  for (std::size_t row = 0; row < rows; ++row) band[row] = values[row] - trend[row];

  std::vector<double> weights(rows);
  const double fade = std::pow(ChooseMemory(band, period), 1 / Real(period));
  double weight = 1;
  for (std::size_t row = rows; row-- > 0; weight *= fade) weights[row] = IsPresent(values[row]) ? weight : 0;

  // From the sharpest detail to the slowest swing, each shrunk by its own evidence.
  std::vector<double> factors(period);
  std::vector<double> smooth(filled.begin(), filled.end());
  for (std::size_t width = 1;; width *= 3) {
    const bool is_last = period <= kLongestPlainSeason || 9 * width > period;
    std::vector<double> smoother = is_last ? trend : MovingAverage(filled, 3 * width);
    for (std::size_t row = 0; row < rows; ++row) band[row] = smooth[row] - smoother[row];
    AddShrunkMeans(band, weights, width > 1, factors);
    if (is_last) return factors;
    smooth = std::move(smoother);
  }
}

bool SupportsSeason(std::size_t rows, std::size_t period) {
  return rows >= (period > kLongestPlainSeason ? 2 * period : period + std::max<std::size_t>(4, period / 2));
}

// Row 0 has the first place.
std::vector<double> SeasonalFactors(std::span<const double> values, std::size_t period) {
  if (std::ranges::all_of(values, IsPresent)) return FactorsOf(values, values, period);
  // An absent row is guessed from the one before it, by the factors so far.
  std::vector<double> factors(period);
  std::vector<double> filled(values.begin(), values.end());
  for (int round = 0; round < 3; ++round) {
    double level = 0;
    for (std::size_t row = 0; row < values.size(); ++row) {
      const double factor = factors[row % period];
      if (IsPresent(values[row])) {
        level = values[row] - factor;
      } else {
        filled[row] = level + factor;
      }
    }
    factors = FactorsOf(values, filled, period);
  }
  return factors;
}

Decomposition DecomposeAs(std::vector<double> values, std::span<const std::size_t> periods, bool is_relative) {
  Decomposition parts{is_relative, {}, values};
  for (const std::size_t period : periods) {
    if (!SupportsSeason(values.size(), period)) break;
    if (is_relative && parts.seasons.empty()) values = LogsOf(values);
    std::vector<double> factors = SeasonalFactors(values, period);
    for (std::size_t place = 0; place < period; ++place) {
      for (std::size_t row = place; row < values.size(); row += period) values[row] -= factors[place];
      if (is_relative) factors[place] = std::exp(factors[place]);
      for (std::size_t row = place; row < values.size(); row += period) {
        parts.rest[row] = is_relative ? parts.rest[row] / factors[place] : parts.rest[row] - factors[place];
      }
    }
    parts.seasons.push_back(std::move(factors));
  }
  return parts;
}

}  // namespace

std::vector<double> MovingAverage(std::span<const double> values, std::size_t width) {
  const std::size_t half = width / 2;
  const std::size_t last = values.size() - half - 1;
  std::vector<double> averages(values.size());
  const double end_weight = width % 2 == 0 ? 0.5 : 0;
  double sum = 0;
  for (std::size_t row = 0; row < 2 * half; ++row) sum += values[row];
  for (std::size_t row = half; row <= last; ++row) {
    sum += values[row + half];
    averages[row] = (sum - end_weight * (values[row - half] + values[row + half])) / Real(width);
    sum -= values[row - half];
  }
  const std::size_t run = std::min(width, last - half);
  const double early = run == 0 ? 0 : (averages[half + run] - averages[half]) / Real(run);
  const double late = run == 0 ? 0 : (averages[last] - averages[last - run]) / Real(run);
  for (std::size_t step = 1; step <= half; ++step) {
    averages[half - step] = averages[half] - early * Real(step);
    averages[last + step] = averages[last] + late * Real(step);
  }
  return averages;
}

Decomposition Decompose(const std::vector<double>& values, std::span<const std::size_t> periods) {
  if (!ArePositive(values)) return DecomposeAs(values, periods, false);
  Decomposition relative = DecomposeAs(values, periods, true);
  if (std::ranges::all_of(relative.seasons, [](const auto& factors) { return std::ranges::min(factors) > 0.7; })) {
    return relative;
  }
  Decomposition added = DecomposeAs(values, periods, false);
  return 0.9 * MeanChange(relative.rest, 1) < MeanChange(added.rest, 1) ? std::move(relative) : std::move(added);
}

}  // namespace krillcast::paths
