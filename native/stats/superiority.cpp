#include "stats/superiority.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>

#include "runtime/require.h"
#include "runtime/thread_pool.h"

namespace krillcast {
namespace {

// The chance that a block goes on for 0, 1, 2 and more rows. A negligible one is 0, which avoids denormal numbers.
std::vector<double> StayingChances(std::size_t rows, double mean_block) {
  std::vector<double> chances(rows + 1, 1);
  for (std::size_t lag = 1; lag <= rows; ++lag) {
    chances[lag] = chances[lag - 1] > 1e-30 ? chances[lag - 1] * (1 - 1 / mean_block) : 0;
  }
  return chances;
}

// The standard error of a mean under the stationary bootstrap, by Politis and Romano's (1994) formula. Its weights
// are geometric, so running sums stand in for the sum over all lags. Values that differ by rounding alone have none.
double BootstrapError(std::span<const double> values, double mean, std::span<const double> stays) {
  const auto rows = static_cast<double>(values.size());
  double squares = 0;
  double products = 0;
  double near = 0;  // The earlier values, weighted by the chance that one block holds them and this row.
  double near_lags = 0;
  double wrapped = 0;  // The same for a block that wraps round the end.
  double wrapped_rows = 0;
  for (std::size_t t = 0; t < values.size(); ++t) {
    const double value = values[t] - mean;
    const auto row = static_cast<double>(t);
    squares += value * value;
    products += value * (near - near_lags / rows + stays[values.size() - t] * (row * wrapped - wrapped_rows) / rows);
    near_lags = stays[1] * (value + near + near_lags);
    near = stays[1] * (value + near);
    wrapped += stays[t] * value;
    wrapped_rows += stays[t] * value * row;
  }
  if (std::sqrt(squares / rows) <= 1e-12 * std::abs(mean)) return 0;
  return std::sqrt(std::max(0.0, squares + 2 * products)) / rows;
}

Superiority GainsOver(std::span<const double> benchmark, std::span<const std::vector<double>> models,
                      std::span<const double> stays, const StopFlag& stop) {
  Superiority result;
  std::vector<double> gains(benchmark.size());
  for (const std::vector<double>& model : models) {
    stop.ThrowIfRequested();
    std::ranges::transform(benchmark, model, gains.begin(), std::minus<>());
    result.gains.push_back(std::accumulate(gains.begin(), gains.end(), 0.0) / static_cast<double>(gains.size()));
    result.errors.push_back(BootstrapError(gains, result.gains.back(), stays));
  }
  return result;
}

// Models that are plainly worse keep their deficit in the draws, so that they cannot inflate the p-value.
struct NullRules {
  double plainly_worse{};  // In standard errors.
  double unit{};           // Of every statistic, or 0 for each model's own error.
};

void RecordDraw(double benchmark, std::span<const double> models, const NullRules& rules, std::size_t draw,
                Superiority& result) {
  double lower = -std::numeric_limits<double>::infinity();
  double consistent = lower;
  double upper = lower;
  for (std::size_t k = 0; k < models.size(); ++k) {
    const double gain = result.gains[k];
    const double error = result.errors[k];
    if (!(error > 0)) continue;
    const double unit = rules.unit > 0 ? rules.unit : error;
    const double centred = (benchmark - models[k]) / unit;
    const double shifted = centred + gain / unit;
    lower = std::max(lower, gain < 0 ? shifted : centred);
    consistent = std::max(consistent, gain < -rules.plainly_worse * error ? shifted : centred);
    upper = std::max(upper, centred);
  }
  if (std::isinf(upper)) return;  // No model's gain varies, so the draw stays at 0.
  result.lower[draw] = lower;
  result.consistent[draw] = consistent;
  result.upper[draw] = upper;
}

}  // namespace

std::vector<Superiority> TestSuperiority(std::span<const std::vector<double>> losses, const SuperiorityOptions& options,
                                         const StopFlag& stop) {
  Require(options.benchmarks < losses.size() && losses[0].size() > 2, "a test of superiority needs models and rows");
  const CentredLosses centred = CentreLosses(losses, options.mean_block);
  const std::vector<double> stays = StayingChances(losses[0].size(), options.mean_block);
  std::vector<std::size_t> firsts{0};
  for (const DrawShare& share : options.shares) firsts.push_back(firsts.back() + share.draws);

  std::vector<Superiority> results;
  for (const std::vector<double>& benchmark : losses.first(options.benchmarks)) {
    Superiority& own = results.emplace_back(GainsOver(benchmark, losses.subspan(options.benchmarks), stays, stop));
    own.lower = own.consistent = own.upper = std::vector<double>(firsts.back());
  }
  const auto rows = static_cast<double>(losses[0].size());
  const NullRules rules{std::sqrt(2 * std::log(std::log(rows))), options.studentised ? 0 : 1 / std::sqrt(rows)};
  ThreadPool::ShareOut(options.shares.size(), [&](std::size_t share) {
    const std::vector<double> means =
        centred.bootstrap.Means(options.shares[share].draws, options.shares[share].seed, stop);
    for (std::size_t draw = 0; draw < options.shares[share].draws; ++draw) {
      const auto own = std::span(means).subspan(draw * losses.size(), losses.size());
      for (std::size_t b = 0; b < results.size(); ++b) {
        RecordDraw(own[b], own.subspan(options.benchmarks), rules, firsts[share] + draw, results[b]);
      }
    }
  });
  for (Superiority& own : results) {
    for (std::vector<double>* draws : {&own.lower, &own.consistent, &own.upper}) std::ranges::sort(*draws);
  }
  return results;
}

}  // namespace krillcast
