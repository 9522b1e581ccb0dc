#include <utility>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"
#include "ensemble/calibration.h"
#include "ensemble/members.h"

namespace krillcast {
namespace {

ScoredRows ReadScoredRows(Napi::Value value) {
  ScoredRows rows{
      .score = ReadChoice<Score>(Field(value, "score"), {{"mse", Score::kSquared},
                                                         {"rmse", Score::kRootOfSquared},
                                                         {"mae", Score::kAbsolute},
                                                         {"error", Score::kError},
                                                         {"hinge", Score::kHinge},
                                                         {"log-loss", Score::kLogLoss}}),
      .outputs = ReadCount(Field(value, "outputs")),
      .actual = ReadDoubles(Field(value, "actual")),
      .weights = ReadDoubles(Field(value, "weights")),
      .ends = ReadIndices(Field(value, "ends")),
  };
  RequireSound(rows);
  return rows;
}

Napi::Value LossOfPredictions(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), LossOf(ReadScoredRows(info[0]), ReadDoubles(info[1])));
}

Napi::Value LossesOfRows(const Napi::CallbackInfo& info) {
  return DoublesToJs(info.Env(), RowLosses(ReadScoredRows(info[0]), ReadDoubles(info[1])));
}

Napi::Value CalibrateValues(const Napi::CallbackInfo& info) {
  const Calibration calibration = Calibrate(ReadScoredRows(info[0]), ReadDoubles(info[1]));
  auto result = Napi::Object::New(info.Env());
  result.Set("slope", calibration.slope);
  result.Set("offsets", DoublesToJs(info.Env(), calibration.offsets));
  return result;
}

Napi::Value PickEnsembles(const Napi::CallbackInfo& info) {
  auto pick = [contenders = ReadList(info[1], ReadDoubles), size = ReadCount(info[3])](
                  const ScoredRows& rows, const StopFlag& stop) { return PickMembers(contenders, rows, size, stop); };
  return StartMap(info[0], ReadList(info[2], ReadScoredRows), std::move(pick), IndicesToJs);
}

}  // namespace

void ExportEnsemble(Napi::Env env, Napi::Object exports) {
  exports.Set("lossOf", Napi::Function::New(env, LossOfPredictions));
  exports.Set("rowLossesOf", Napi::Function::New(env, LossesOfRows));
  exports.Set("calibrate", Napi::Function::New(env, CalibrateValues));
  exports.Set("pickMembers", Napi::Function::New(env, PickEnsembles));
}

}  // namespace krillcast
