#include <memory>
#include <utility>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"
#include "ensemble/calibration.h"
#include "ensemble/members.h"
#include "ensemble/scaling.h"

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

// The centre, the spread and the gain of each column under each squash, in one array.
Napi::Value FitColumnScalings(const Napi::CallbackInfo& info) {
  const auto x = std::make_shared<const Matrix>(ReadMatrix(info[1]));
  const auto fits = std::make_shared<std::vector<std::vector<ColumnScaling>>>(x->columns());
  auto run = [x, fits, squashes = ReadDoubles(info[2])](std::size_t column, const StopFlag& /*stop*/) {
    (*fits)[column] = FitScalings(x->Column(column), squashes);
  };
  // NOLINTNEXTLINE(*NewDeleteLeaks): the analyser loses track of a moved std::function.
  return StartJob(info[0], x->columns(), std::move(run), [fits](Napi::Env env) {
    std::vector<double> values;
    for (const std::vector<ColumnScaling>& column : *fits) {
      for (const ColumnScaling& own : column) values.insert(values.end(), {own.centre, own.spread, own.gain});
    }
    return DoublesToJs(env, values);
  });
}

struct ColumnsToScale {
  std::vector<double> rows;
  std::size_t columns;
  std::vector<std::size_t> features;
  std::vector<ColumnScaling> scalings;

  [[nodiscard]] std::vector<double> Scaled() const { return ScaledColumns(rows, columns, features, scalings); }
};

ColumnsToScale ReadColumnsToScale(Napi::Value value) {
  const Napi::Value x = Field(value, "x");
  const std::vector<double> packed = ReadDoubles(Field(value, "scalings"));
  std::vector<ColumnScaling> scalings;
  for (std::size_t i = 0; i + 3 < packed.size(); i += 4) {
    scalings.push_back({packed[i], packed[i + 1], packed[i + 2], packed[i + 3]});
  }
  return {ReadDoubles(Field(x, "data")), ReadCount(Field(x, "columns")), ReadIndices(Field(value, "features")),
          std::move(scalings)};
}

Napi::Value ScaleColumns(const Napi::CallbackInfo& info) {
  const auto scale = [](const ColumnsToScale& own, const StopFlag& /*stop*/) { return own.Scaled(); };
  return StartMap(info[0], ReadList(info[1], ReadColumnsToScale), scale, DoublesToJs);
}

Napi::Value ScaleColumnsAtOnce(const Napi::CallbackInfo& info) {
  return DoublesToJs(info.Env(), ReadColumnsToScale(info[0]).Scaled());
}

}  // namespace

void ExportEnsemble(Napi::Env env, Napi::Object exports) {
  exports.Set("lossOf", Napi::Function::New(env, LossOfPredictions));
  exports.Set("rowLossesOf", Napi::Function::New(env, LossesOfRows));
  exports.Set("fitScalings", Napi::Function::New(env, FitColumnScalings));
  exports.Set("scaleColumns", Napi::Function::New(env, ScaleColumns));
  exports.Set("scaleColumnsAtOnce", Napi::Function::New(env, ScaleColumnsAtOnce));
  exports.Set("calibrate", Napi::Function::New(env, CalibrateValues));
  exports.Set("pickMembers", Napi::Function::New(env, PickEnsembles));
}

}  // namespace krillcast
