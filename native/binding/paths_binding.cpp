#include <algorithm>
#include <atomic>
#include <memory>
#include <utility>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"
#include "binding/paths_convert.h"
#include "paths/forecast.h"
#include "paths/walk.h"

namespace krillcast {
namespace paths {
namespace {

Series ReadSeries(Napi::Value value) {
  const Napi::Value known = Field(value, "known");
  Series series{ReadDoubles(Field(value, "values")), ReadList(Field(value, "seasons"), ReadCount),
                known.IsUndefined() ? Rows() : ReadList(known, ReadDoubles)};
  std::erase_if(series.seasons, [](std::size_t period) { return period < 2; });
  std::ranges::sort(series.seasons);
  series.seasons.erase(std::ranges::unique(series.seasons).begin(), series.seasons.end());
  return series;
}

PoolSettings ReadPoolSettings(Napi::Value value) {
  const PoolSettings settings{ReadCount(Field(value, "steps")), ReadMembers(Field(value, "members")),
                              ReadCount(Field(value, "seed")), false};
  Require(settings.steps > 0, "a path needs a step");
  return settings;
}

std::vector<Pool> ReadPools(Napi::Value value, const Kernels& kernels) {
  return ReadList(value, [&kernels](Napi::Value pool) { return ReadPool(pool, kernels); });
}

// A job of one task, which shares out its own parts. Each takes a series or many, the settings and the instruction set.
template <class Compute, class Convert>
Napi::Value StartOne(const Napi::CallbackInfo& info, Compute compute, Convert convert) {
  auto run = [compute = std::move(compute), &kernels = ReadKernels(info[3])](int, const StopFlag& stop) {
    return compute(Machine{kernels, stop});
  };
  return StartMap(info[0], std::vector{0}, std::move(run), convert);
}

// One array for each field and all series, as an array for each series would cost more than its forecast.
Napi::Value ForecastsToJs(Napi::Env env, const std::vector<Forecast>& forecasts) {
  const auto joined = [&](std::vector<double> Forecast::* field) {
    std::vector<double> values;
    std::vector<double> ends;
    for (const Forecast& forecast : forecasts) {
      values.insert(values.end(), (forecast.*field).begin(), (forecast.*field).end());
      ends.push_back(Real(values.size()));
    }
    auto result = Napi::Object::New(env);
    result.Set("values", DoublesToJs(env, values));
    result.Set("ends", DoublesToJs(env, ends));
    return result;
  };
  auto result = Napi::Object::New(env);
  result.Set("paths", joined(&Forecast::paths));
  result.Set("seasonSizes", joined(&Forecast::season_sizes));
  result.Set("knownSizes", joined(&Forecast::known_sizes));
  result.Set("knownSlopes", joined(&Forecast::known_slopes));
  return result;
}

Napi::Value StartForecast(const Napi::CallbackInfo& info) {
  ForecastSettings settings{ReadPoolSettings(info[2]), Field(info[2], "global").ToBoolean(),
                            ReadList(Field(info[2], "quantiles"), ReadNumber)};
  Require(std::ranges::all_of(settings.probabilities, [](double p) { return p > 0 && p < 1; }),
          "a quantile's probability must be between 0 and 1");
  settings.pool.needs_errors = !settings.probabilities.empty();
  auto finished = std::make_shared<std::atomic<std::size_t>>(0);
  auto compute = [all = ReadList(info[1], ReadSeries), settings, finished](const Machine& machine) {
    return ForecastAll(all, settings, machine, *finished);
  };
  auto job = StartOne(info, std::move(compute), ForecastsToJs).As<Napi::Object>();
  job.Set("completed", Napi::Function::New(info.Env(), [finished](const Napi::CallbackInfo& call) {
            return Napi::Number::New(call.Env(), Real(*finished));
          }));
  return job;
}

Napi::Value StartSharedFit(const Napi::CallbackInfo& info) {
  auto compute = [all = ReadList(info[1], ReadSeries), settings = ReadPoolSettings(info[2])](const Machine& machine) {
    return FitSharedPools(all, settings, machine);
  };
  return StartOne(info, std::move(compute),
                  [](Napi::Env env, const std::vector<Pool>& pools) { return ListToJs(env, pools, PoolToJs); });
}

Napi::Value StartOwnFit(const Napi::CallbackInfo& info) {
  auto compute = [series = ReadSeries(info[1]), settings = ReadPoolSettings(info[2]),
                  shared = ReadPools(info[4], ReadKernels(info[3]))](const Machine& machine) {
    return FitOwn(series, shared, settings, machine);
  };
  return StartOne(info, std::move(compute), OwnFitToJs);
}

Napi::Value StartWalk(const Napi::CallbackInfo& info) {
  const Kernels& kernels = ReadKernels(info[3]);
  auto compute = [series = ReadSeries(info[1]), own = ReadOwnFit(info[2], kernels),
                  shared = ReadPools(info[4], kernels), first = ReadCount(info[5])](const Machine& machine) {
    return WalkPaths(own, shared, series, first, machine.stop);
  };
  return StartOne(info, std::move(compute), DoublesToJs);
}

}  // namespace
}  // namespace paths

void ExportPaths(Napi::Env env, Napi::Object exports) {
  exports.Set("forecastPaths", Napi::Function::New(env, paths::StartForecast));
  exports.Set("fitSharedPaths", Napi::Function::New(env, paths::StartSharedFit));
  exports.Set("fitPaths", Napi::Function::New(env, paths::StartOwnFit));
  exports.Set("runPaths", Napi::Function::New(env, paths::StartWalk));
}

}  // namespace krillcast
