#include <utility>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"
#include "models/smoothing.h"

namespace krillcast {
namespace {

SmoothingSpec ReadSmoothingSpec(Napi::Value value) {
  return {Field(value, "hasRelativeErrors").ToBoolean(),
          ReadChoice<Trend>(Field(value, "trend"),
                            {{"none", Trend::kNone}, {"additive", Trend::kAdditive}, {"damped", Trend::kDamped}}),
          ReadCount(Field(value, "period")), Field(value, "hasFactors").ToBoolean()};
}

SmoothingModel ReadSmoothingModel(Napi::Value value) {
  const auto number = [value](const char* key) { return ReadNumber(Field(value, key)); };
  return {number("alpha"),
          number("beta"),
          number("gamma"),
          number("phi"),
          number("level"),
          number("slope"),
          ReadList(Field(value, "seasons"), ReadNumber),
          Field(value, "hasFactors").ToBoolean()};
}

Napi::Object SmoothingToJs(Napi::Env env, const SmoothingModel& model) {
  auto result = Napi::Object::New(env);
  result.Set("alpha", model.alpha);
  result.Set("beta", model.beta);
  result.Set("gamma", model.gamma);
  result.Set("phi", model.phi);
  result.Set("level", model.level);
  result.Set("slope", model.slope);
  result.Set("seasons", DoublesToJs(env, model.seasons));
  result.Set("hasFactors", model.has_factors);
  return result;
}

Napi::Value SmoothingFitToJs(Napi::Env env, const SmoothingFit& fit) {
  auto result = SmoothingToJs(env, fit.model);
  result.Set("aicc", fit.aicc);
  result.Set("converged", fit.converged);
  return result;
}

Napi::Value FitAll(const Napi::CallbackInfo& info) {
  auto fit = [series = ReadDoubles(info[2])](const SmoothingSpec& spec, const StopFlag& stop) {
    return FitSmoothing(spec, series, stop);
  };
  return StartMap(info[0], ReadList(info[1], ReadSmoothingSpec), std::move(fit), SmoothingFitToJs);
}

Napi::Value AdvanceAll(const Napi::CallbackInfo& info) {
  auto advance = [series = ReadDoubles(info[2])](const SmoothingModel& model, const StopFlag&) {
    return AdvanceSmoothing(model, series);
  };
  return StartMap(info[0], ReadList(info[1], ReadSmoothingModel), std::move(advance), SmoothingToJs);
}

Napi::Value ForecastAll(const Napi::CallbackInfo& info) {
  auto forecast = [series = ReadDoubles(info[2]), first = ReadCount(info[3]), horizon = ReadHorizon(info[4])](
                      const SmoothingModel& model, const StopFlag& stop) {
    const StopScope scope(stop);
    return ForecastSmoothing(model, series, first, horizon);
  };
  return StartMap(info[0], ReadList(info[1], ReadSmoothingModel), std::move(forecast), DoublesToJs);
}

}  // namespace

void ExportSmoothing(Napi::Env env, Napi::Object exports) {
  exports.Set("fitSmoothing", Napi::Function::New(env, FitAll));
  exports.Set("advanceSmoothing", Napi::Function::New(env, AdvanceAll));
  exports.Set("forecastSmoothing", Napi::Function::New(env, ForecastAll));
}

}  // namespace krillcast
