#include "paths/pool.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "runtime/random.h"
#include "runtime/thread_pool.h"

namespace krillcast::paths {
namespace {

constexpr std::size_t kMostWindows = 3000;
constexpr std::size_t kMostWindowsOfOne = 200;
constexpr std::size_t kPathsSpanned = 3;
constexpr std::size_t kFewestWindows = 15;
// Most of an error is noise, and the windows overlap, so the fit is a stiff one and is not followed all the way.
constexpr double kPenalty = 3;
constexpr double kFullWeight = 0.75;
constexpr double kWindowsForHalfWeight = 50;

// An error counts in full up to this many spreads, and by its logarithm beyond.
constexpr double kKnee = 1.5;
double Tamed(double error) { return std::clamp(std::asinh(error / kKnee), -4.0, 4.0); }
double Untamed(double output) { return kKnee * std::sinh(std::clamp(output, -2.0, 2.0)); }

struct Origin {
  const History* history;
  std::size_t row;
};

// How many of the latest origins, up to `span`, have their outcomes and a past.
std::size_t CountOrigins(const History& history, std::size_t steps, std::size_t span) {
  // A shorter past than the series has would give a forecast without its season.
  const std::size_t period = history.series().ShortestSeason();
  const std::size_t rows = history.rows() - history.start();
  const std::size_t needed = steps + std::max<std::size_t>(6, rows >= 2 * period + steps ? 2 * period : 0);
  return rows < needed ? 0 : std::min(rows - needed + 1, span);
}

std::size_t CountOrigins(std::span<const History* const> histories, std::size_t steps, std::size_t span) {
  std::size_t count = 0;
  for (const History* history : histories) count += CountOrigins(*history, steps, span);
  return count;
}

// Every origin has the same chance, by selection sampling, which keeps no list of them all.
std::vector<Origin> DrawOrigins(std::span<const History* const> histories, std::size_t span,
                                const PoolSettings& settings) {
  std::size_t available = CountOrigins(histories, settings.steps, span);
  const std::size_t wanted = std::min({available, kMostWindows, kMostWindowsOfOne * histories.size()});
  RandomStream random(settings.seed);
  std::vector<Origin> origins;
  for (const History* history : histories) {
    for (std::size_t back = CountOrigins(*history, settings.steps, span); back-- > 0; --available) {
      if (random.Below(available) < wanted - origins.size()) {
        origins.push_back({history, history->rows() - settings.steps - back});
      }
    }
  }
  return origins;
}

struct Windows {
  Rows inputs;
  Rows errors;
  std::vector<double> weights;
};

// A window without any error that can be measured is left out.
Windows CutWindows(std::span<const Origin> origins, const PoolSettings& settings, const StopFlag& stop) {
  Windows windows{Rows(origins.size()), Rows(origins.size()), std::vector<double>(origins.size())};
  ThreadPool::ShareOut(origins.size(), [&](std::size_t i) {
    stop.ThrowIfRequested();
    const auto [history, origin] = origins[i];
    LocalPath path = ForecastLocally(*history, origin, settings.steps, settings.members);
    std::vector<double> errors(settings.steps);
    for (std::size_t step = 0; step < settings.steps; ++step) {
      errors[step] = path.Error(step, history->series().values[origin + step]);
    }
    if (std::ranges::none_of(errors, IsPresent) || !std::ranges::all_of(path.inputs, IsPresent)) return;
    windows.inputs[i] = std::move(path.inputs);
    windows.errors[i] = std::move(errors);
    // The latest windows are the most like the coming one, in their times and in the length of their past.
    windows.weights[i] = std::exp(-Real(history->rows() - settings.steps - origin) / (0.5 * Real(settings.steps) + 2));
  });
  std::erase(windows.inputs, std::vector<double>{});
  std::erase(windows.errors, std::vector<double>{});
  std::erase(windows.weights, 0.0);
  return windows;
}

}  // namespace

void Pool::Correct(std::span<LocalPath> paths, const StopFlag& stop) const {
  if (!kernel || paths.empty()) return;
  Rows inputs;
  for (const LocalPath& path : paths) inputs.push_back(path.inputs);
  Require(inputs.front().size() == kernel->expansion().rows.columns(), "the pool must read the path's inputs");
  const Matrix outputs = kernel->PredictAll(MatrixOf(inputs), stop);
  for (std::size_t i = 0; i < paths.size(); ++i) {
    Require(paths[i].trend.size() == outputs.columns(), "the pool must have an output for each step");
    for (std::size_t step = 0; step < outputs.columns(); ++step) {
      if (IsPresent(outputs(i, step)))
        paths[i].trend[step] += weight * Untamed(outputs(i, step)) * paths[i].spreads[step];
    }
  }
}

PoolFit FitPool(std::span<const History* const> histories, const PoolSettings& settings, const Machine& machine) {
  PoolFit fit;
  fit.pool.lags = LagsOf(histories.front()->series());
  const auto independent_in = [&](std::size_t span) {
    return Real(CountOrigins(histories, settings.steps, span)) / Real(settings.steps);
  };
  // Windows span several paths, or the kernel would learn one period's luck. Those of few series reach further back.
  const std::size_t recent = kPathsSpanned * settings.steps + 12;
  const std::size_t span = std::max(recent, std::min(kMostWindowsOfOne, kMostWindows / histories.size()));
  const bool has_kernel = settings.members.kernel && independent_in(span) >= kFewestWindows;
  if (!has_kernel && !settings.needs_errors) return fit;
  const Windows windows =
      CutWindows(DrawOrigins(histories, has_kernel ? span : recent, settings), settings, machine.stop);
  if (windows.inputs.empty()) return fit;
  const double count = Real(windows.inputs.size());
  fit.errors = {MatrixOf(windows.errors), windows.weights, std::min(count, independent_in(recent)), kPathsSpanned};
  const double independent = std::min(count, independent_in(span));
  if (!has_kernel || independent < kFewestWindows) return fit;

  Matrix targets = fit.errors.values;
  for (std::size_t step = 0; step < settings.steps; ++step) {
    for (double& target : targets.Column(step)) target = IsPresent(target) ? Tamed(target) : 0;
  }
  LeastSquaresFit found = FitKernel(MatrixOf(windows.inputs), targets, kPenalty, settings.needs_errors, machine);
  fit.pool.weight = kFullWeight * independent / (independent + kWindowsForHalfWeight);
  fit.pool.kernel = std::make_shared<Predictor>(std::move(found.expansion), machine.kernels, Precision::kFloat);
  for (std::size_t step = 0; settings.needs_errors && step < settings.steps; ++step) {
    for (std::size_t row = 0; row < targets.rows(); ++row) {
      fit.errors.values(row, step) -= fit.pool.weight * Untamed(targets(row, step) - found.errors(row, step));
    }
  }
  return fit;
}

}  // namespace krillcast::paths
