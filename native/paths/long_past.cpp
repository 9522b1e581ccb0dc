#include "paths/long_past.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "paths/autoregression.h"
#include "paths/own_kernels.h"
#include "paths/summaries.h"
#include "runtime/algebra.h"

namespace krillcast::paths {
namespace {

constexpr std::size_t kFewestRows = 400;

std::size_t RoundedUp(std::size_t count, std::size_t multiple) { return (count + multiple - 1) / multiple * multiple; }

// The rows between origins, at least `least`. They keep the place in the cycle, or else visit every place.
std::size_t StrideOf(std::size_t least, std::size_t cycle, bool keeps_place) {
  if (keeps_place) return RoundedUp(least, cycle);
  while (std::gcd(least, cycle) != 1) ++least;
  return least;
}

// The forecasts of the series' last rows, by members that were fitted before them.
class Backtest {
 public:
  Backtest(const OwnPast& past, std::size_t stride) : past_(&past) {
    const History& history = past.history();
    const std::size_t span = (history.rows() - past.FirstOrigin()) / 3;
    const std::size_t most = std::max<std::size_t>(60, 240 / past.steps());
    for (std::size_t back = RoundedUp(past.steps(), stride); back <= span && origins_.size() < most; back += stride) {
      origins_.push_back(history.rows() - back);
    }
    std::ranges::reverse(origins_);
  }

  [[nodiscard]] const std::vector<std::size_t>& origins() const { return origins_; }

  [[nodiscard]] double Independent() const {
    return std::min(Real(origins_.size()), Real(origins_.back() - origins_.front()) / Real(past_->steps()) + 1);
  }

  // Origin by origin, in the reading's size, and 0 where the value is absent.
  [[nodiscard]] std::vector<double> ErrorsOf(const Rows& paths) const {
    const History& history = past_->history();
    std::vector<double> errors;
    for (std::size_t i = 0; i < origins_.size(); ++i) {
      for (std::size_t step = 0; step < past_->steps(); ++step) {
        const double actual = history.series().values[origins_[i] + step];
        const double error = (actual - history.Bounded(paths[i][step], origins_[i])) / past_->reading().size;
        errors.push_back(IsPresent(actual) ? std::clamp(error, -1e100, 1e100) : 0);
      }
    }
    return errors;
  }

 private:
  const OwnPast* past_;
  std::vector<std::size_t> origins_;
};

double AbsoluteSum(std::span<const double> errors) {
  return std::accumulate(errors.begin(), errors.end(), 0.0,
                         [](double sum, double error) { return sum + std::abs(error); });
}

std::vector<double> BlendOf(const Rows& errors, std::span<const double> weights) {
  std::vector<double> blend(errors.front().size());
  for (std::size_t member = 0; member < errors.size(); ++member) {
    if (weights[member] > 0) AddScaled(weights[member], errors[member], blend);
  }
  return blend;
}

// Caruana's selection: each vote goes to the member that lowers the blend's absolute error most.
std::vector<double> Vote(const Rows& errors) {
  constexpr std::size_t kVotes = 12;
  std::vector<double> weights(errors.size());
  for (std::size_t vote = 0; vote < kVotes; ++vote) {
    std::size_t best = 0;
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t member = 0; member < errors.size(); ++member) {
      if (errors[member].empty()) continue;
      std::vector<double> tried = weights;
      tried[member] += 1.0 / kVotes;
      const double loss = AbsoluteSum(BlendOf(errors, tried));
      if (loss < least) best = member;
      least = std::min(least, loss);
    }
    weights[best] += 1.0 / kVotes;
  }
  return weights;
}

// The share of the blend's gain over the local forecast, which comes first, that luck does not explain.
double Credit(const Rows& errors, std::span<const double> weights, const Backtest& backtest) {
  const std::vector<double> blend = BlendOf(errors, weights);
  std::vector<double> gains(backtest.origins().size());
  const std::size_t steps = blend.size() / gains.size();
  for (std::size_t i = 0; i < gains.size(); ++i) {
    const double before = AbsoluteSum(std::span(errors.front()).subspan(i * steps, steps));
    const double after = AbsoluteSum(std::span(blend).subspan(i * steps, steps));
    // As a share, so that the turbulent origins do not decide alone.
    gains[i] = (before - after) / (before + after);
  }
  const double gain = Mean(gains);
  if (gain <= 0) return 0;
  const double luck = 0.6 * Deviation(gains) / std::sqrt(backtest.Independent()) / gain;
  return std::max(0.0, 1 - luck * luck);
}

struct KernelTrial {
  double penalty{};
  std::vector<double> errors;  // None if it could not be fitted.
};

KernelTrial TryKernel(KernelRows kind, const OwnPast& past, std::size_t stride, const Backtest& backtest,
                      const Machine& machine) {
  KernelTrial best;
  for (const double penalty : {0.03, 0.5}) {
    const auto kernel = FitOwnKernel(kind, past, backtest.origins().front(), stride, penalty, machine);
    if (!kernel) break;
    std::vector<double> errors = backtest.ErrorsOf(RunOwnKernel(kind, *kernel, past, backtest.origins(), machine.stop));
    if (best.errors.empty() || AbsoluteSum(errors) < AbsoluteSum(best.errors)) best = {penalty, std::move(errors)};
  }
  return best;
}

Rows AutoregressivePaths(const std::vector<double>& coefficients, const OwnPast& past,
                         std::span<const std::size_t> origins) {
  Rows paths;
  for (const std::size_t origin : origins) paths.push_back(RunAutoregression(coefficients, past, origin));
  return paths;
}

Rows ValuesOf(std::span<const LocalPath> local) {
  Rows paths;
  for (const LocalPath& path : local) {
    std::vector<double>& values = paths.emplace_back();
    for (std::size_t step = 0; step < path.trend.size(); ++step) values.push_back(path.Value(step));
  }
  return paths;
}

Matrix InSpreads(std::span<const double> errors, std::span<const LocalPath> local, const OwnPast& past,
                 std::span<const std::size_t> origins) {
  Matrix scaled = Matrix::FromRowMajor(errors, past.steps());
  for (std::size_t i = 0; i < local.size(); ++i) {
    for (std::size_t step = 0; step < past.steps(); ++step) {
      const bool is_present = IsPresent(past.history().values()[origins[i] + step]);
      scaled(i, step) *=
          is_present ? past.reading().size / (local[i].spreads[step] * local[i].factors[step]) : std::nan("");
    }
  }
  return scaled;
}

}  // namespace

void LongPast::Blend(const OwnPast& past, std::span<const std::size_t> origins, std::span<LocalPath> local,
                     const StopFlag& stop) const {
  while (!origins.empty() && origins.front() < past.FirstOrigin()) {
    origins = origins.subspan(1);
    local = local.subspan(1);
  }
  if (origins.empty()) return;
  const Rows before = ValuesOf(local);
  const auto add = [&](double weight, const Rows& member) {
    for (std::size_t i = 0; i < origins.size(); ++i) {
      for (std::size_t step = 0; step < past.steps(); ++step) {
        const double change =
            (past.history().Bounded(member[i][step], origins[i]) - before[i][step]) / local[i].factors[step];
        if (IsPresent(change)) local[i].trend[step] += weight * change;
      }
    }
  };
  if (!autoregression.empty()) add(autoregression_weight, AutoregressivePaths(autoregression, past, origins));
  if (paths) add(paths_weight, RunOwnKernel(KernelRows::kPaths, *paths, past, origins, stop));
  if (steps) add(steps_weight, RunOwnKernel(KernelRows::kSteps, *steps, past, origins, stop));
}

std::optional<LongPastFit> FitLongPast(const History& history, const Pool& pool, const PoolSettings& settings,
                                       bool is_for_last_origin, const Machine& machine) {
  const std::size_t rows = history.rows() - history.start();
  if (!settings.members.kernel || rows < std::max(kFewestRows, 10 * settings.steps)) return std::nullopt;
  const Reading reading = ReadingOf(history);
  if (!std::isnormal(reading.size)) return std::nullopt;
  const OwnPast past(history, reading, settings.steps);
  const bool keeps_place = is_for_last_origin && rows >= 28 * reading.cycle;
  const std::size_t stride =
      StrideOf(std::clamp<std::size_t>(rows / 600, 1, settings.steps), reading.cycle, keeps_place);
  const std::size_t apart = StrideOf(settings.steps, reading.cycle, keeps_place);
  const Backtest backtest(past,
                          StrideOf(std::clamp<std::size_t>(rows / 120, 1, settings.steps), reading.cycle, keeps_place));
  const std::vector<std::size_t>& origins = backtest.origins();
  if (origins.size() < 4) return std::nullopt;

  std::vector<LocalPath> local;
  for (const std::size_t origin : origins) {
    machine.stop.ThrowIfRequested();
    local.push_back(ForecastLocally(history, origin, settings.steps, settings.members));
  }
  pool.Correct(local, machine.stop);
  KernelTrial paths = TryKernel(KernelRows::kPaths, past, stride, backtest, machine);
  KernelTrial steps =
      past.known().empty() ? KernelTrial{} : TryKernel(KernelRows::kSteps, past, apart, backtest, machine);
  const Rows errors{backtest.ErrorsOf(ValuesOf(local)),
                    backtest.ErrorsOf(AutoregressivePaths(FitAutoregression(past, origins.front()), past, origins)),
                    std::move(paths.errors), std::move(steps.errors)};
  std::vector<double> weights = Vote(errors);
  const double credit = Credit(errors, weights, backtest);
  for (double& weight : weights) weight *= credit;
  weights.front() += 1 - credit;

  LongPastFit fit{{reading, weights[1], {}, weights[2], {}, weights[3], {}},
                  {InSpreads(BlendOf(errors, weights), local, past, origins), std::vector<double>(origins.size(), 1),
                   backtest.Independent(), Real(origins.size())}};
  const std::size_t end = history.rows();
  if (weights[1] > 0) fit.members.autoregression = FitAutoregression(past, end);
  if (weights[2] > 0) fit.members.paths = FitOwnKernel(KernelRows::kPaths, past, end, stride, paths.penalty, machine);
  if (weights[3] > 0) fit.members.steps = FitOwnKernel(KernelRows::kSteps, past, end, apart, steps.penalty, machine);
  return fit;
}

}  // namespace krillcast::paths
