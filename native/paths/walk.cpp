#include "paths/walk.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "paths/batch.h"
#include "runtime/thread_pool.h"

namespace krillcast::paths {
namespace {

const Pool* PoolFor(const Series& series, std::span<const Pool> shared) {
  const auto found = std::ranges::find(shared, LagsOf(series), &Pool::lags);
  return found == shared.end() ? nullptr : &*found;
}

}  // namespace

std::vector<Pool> FitSharedPools(std::span<const Series> all, const PoolSettings& settings, const Machine& machine) {
  std::vector<Pool> pools;
  const Batch batch(all, machine.stop);
  for (const std::vector<const History*>& kind : batch.Kinds()) pools.push_back(FitPool(kind, settings, machine).pool);
  return pools;
}

OwnFit FitOwn(const Series& series, std::span<const Pool> shared, const PoolSettings& settings,
              const Machine& machine) {
  const StopScope scope(machine.stop);
  const History history(series, FitKnownEffects(series));
  OwnFit own{settings.steps, settings.members, history.effects(), {}, {}};
  const Pool* pool = PoolFor(series, shared);
  const History* const alone = &history;
  if (pool == nullptr) pool = &own.pool.emplace(FitPool({&alone, 1}, settings, machine).pool);
  if (auto fit = FitLongPast(history, *pool, settings, false, machine)) own.long_past = std::move(fit->members);
  return own;
}

std::vector<double> WalkPaths(const OwnFit& own, std::span<const Pool> shared, const Series& series, std::size_t first,
                              const StopFlag& stop) {
  Require(first <= series.values.size(), "a forecast needs the rows before it");
  Require(own.known.inputs.size() == series.known.size(), "the series must have the known inputs of its fit");
  const History history(series, own.known);
  const Pool* pool = own.pool ? &*own.pool : PoolFor(series, shared);
  std::optional<OwnPast> past;
  if (own.long_past) past.emplace(history, own.long_past->reading, own.steps);

  constexpr std::size_t kBlock = 32;
  const std::size_t count = history.rows() + 1 - first;
  std::vector<double> values(count * own.steps, std::nan(""));
  ThreadPool::ShareOut((count + kBlock - 1) / kBlock, [&](std::size_t block) {
    std::vector<std::size_t> origins;
    std::vector<LocalPath> paths;
    for (std::size_t i = block * kBlock; i < std::min(count, (block + 1) * kBlock); ++i) {
      stop.ThrowIfRequested();
      if (first + i <= history.start()) continue;
      origins.push_back(first + i);
      paths.push_back(ForecastLocally(history, first + i, own.steps, own.members));
    }
    if (pool != nullptr) pool->Correct(paths, stop);
    if (own.long_past && past) own.long_past->Blend(*past, origins, paths, stop);
    for (std::size_t i = 0; i < origins.size(); ++i) {
      for (std::size_t step = 0; step < own.steps; ++step) {
        values[(origins[i] - first) * own.steps + step] = history.Bounded(paths[i].Value(step), origins[i]);
      }
    }
  });
  return values;
}

}  // namespace krillcast::paths
