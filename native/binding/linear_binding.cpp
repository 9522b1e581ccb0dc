#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"
#include "models/linear.h"

namespace krillcast {
namespace {

LinearSpec ReadSpec(Napi::Value value) {
  return {ReadChoice<LinearFamily>(Field(value, "family"), {{"ar", LinearFamily::kAutoregression},
                                                            {"sma", LinearFamily::kMovingAverage},
                                                            {"ema", LinearFamily::kExponentialAverage},
                                                            {"arma", LinearFamily::kArma}}),
          ReadCount(Field(value, "lags")), ReadCount(Field(value, "errorLags"))};
}

LinearModel ReadModel(Napi::Value value) {
  return {ReadNumber(Field(value, "intercept")), ReadList(Field(value, "ar"), ReadNumber),
          ReadList(Field(value, "ma"), ReadNumber)};
}

Napi::Value FitToJs(Napi::Env env, const LinearFit& fit) {
  auto result = Napi::Object::New(env);
  result.Set("intercept", fit.model.intercept);
  result.Set("ar", DoublesToJs(env, fit.model.ar));
  result.Set("ma", DoublesToJs(env, fit.model.ma));
  result.Set("sumOfSquares", fit.sum_of_squares);
  return result;
}

Napi::Value FitLinearModels(const Napi::CallbackInfo& info) {
  auto fit = [series = ReadDoubles(info[2]), first = ReadCount(info[3])](const LinearSpec& spec, const StopFlag& stop) {
    return FitLinear(spec, series, first, stop);
  };
  return StartMap(info[0], ReadList(info[1], ReadSpec), std::move(fit), FitToJs);
}

Napi::Value ForecastLinearModels(const Napi::CallbackInfo& info) {
  auto forecast = [series = ReadDoubles(info[2]), first = ReadCount(info[3])](
                      const LinearModel& model, const StopFlag&) { return ForecastLinear(model, series, first); };
  return StartMap(info[0], ReadList(info[1], ReadModel), std::move(forecast), DoublesToJs);
}

}  // namespace

void ExportLinear(Napi::Env env, Napi::Object exports) {
  exports.Set("fitLinear", Napi::Function::New(env, FitLinearModels));
  exports.Set("forecastLinear", Napi::Function::New(env, ForecastLinearModels));
}

}  // namespace krillcast
