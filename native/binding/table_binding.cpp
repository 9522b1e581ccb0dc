#include <memory>
#include <utility>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/handle.h"
#include "binding/job.h"
#include "binding/kernel_convert.h"
#include "tables/member.h"
#include "tables/screening.h"

namespace krillcast {
namespace {

using ExpertsHandle = Handle<ExpertsPredictor, kExpertsKind>;

double NumberAt(Napi::Value object, const char* key) { return ReadNumber(Field(object, key)); }

MemberTask ReadMemberTask(Napi::Value value) {
  const auto count = [&](const char* key) { return ReadCount(Field(value, key)); };
  const Napi::Value offset = Field(value, "logOffset");
  return {.metric = {.kernel = ReadKernelType(Field(value, "kernel")),
                     .pieces = count("pieces"),
                     .reach = NumberAt(value, "reach"),
                     .scaling = NumberAt(value, "scaling"),
                     .warping = NumberAt(value, "warping"),
                     .mixing = NumberAt(value, "mixing"),
                     .steps = count("steps"),
                     .batch_rows = count("batchRows"),
                     .relevance = ReadDoubles(Field(value, "relevance")),
                     .seed = count("seed")},
          .sizes = {count("wholeRows"), count("cellRows"), count("expertRows")},
          .features = ReadIndices(Field(value, "features")),
          .log_offset = offset.IsUndefined() ? std::nullopt : std::optional(ReadNumber(offset)),
          .steering = ReadIndices(Field(value, "steering")),
          .fitted = ReadIndices(Field(value, "fitted")),
          .tested = ReadIndices(Field(value, "tested")),
          .keeps_model = Field(value, "keepsModel").ToBoolean()};
}

Warp ReadWarp(Napi::Value value) {
  return {ReadDoubles(Field(value, "knots")), ReadDoubles(Field(value, "levels")), ReadDoubles(Field(value, "scores")),
          NumberAt(value, "centre"),          NumberAt(value, "spread"),           NumberAt(value, "lowest"),
          NumberAt(value, "highest")};
}

Napi::Value WarpToJs(Napi::Env env, const Warp& warp) {
  auto result = Napi::Object::New(env);
  result.Set("knots", DoublesToJs(env, warp.knots));
  result.Set("levels", DoublesToJs(env, warp.levels));
  result.Set("scores", DoublesToJs(env, warp.scores));
  result.Set("centre", warp.centre);
  result.Set("spread", warp.spread);
  result.Set("lowest", warp.lowest);
  result.Set("highest", warp.highest);
  return result;
}

Expert ReadExpert(Napi::Value value) {
  std::vector<double> intercepts = ReadDoubles(Field(value, "intercepts"));
  const auto matrix = [&, outputs = intercepts.size()](const char* key) {
    return Matrix::FromRowMajor(ReadDoubles(Field(value, key)), outputs);
  };
  return {ReadIndices(Field(value, "points")), matrix("coefficients"), std::move(intercepts), matrix("slopes")};
}

Napi::Value ExpertToJs(Napi::Env env, const Expert& expert) {
  auto result = Napi::Object::New(env);
  result.Set("points", IndicesToJs(env, expert.points));
  result.Set("coefficients", RowMajorToJs(env, expert.coefficients));
  result.Set("intercepts", DoublesToJs(env, expert.intercepts));
  result.Set("slopes", RowMajorToJs(env, expert.slopes));
  return result;
}

Experts ReadExperts(Napi::Value value, std::size_t columns) {
  Experts model{
      KernelOfMetric(ReadKernelType(Field(value, "kernel")), columns),
      {ReadList(Field(value, "warps"), ReadWarp), Matrix::FromRowMajor(ReadDoubles(Field(value, "mixing")), columns)},
      Matrix(columns + 1, ReadDoubles(Field(value, "planes"))),
      ReadList(Field(value, "experts"), ReadExpert),
      NumberAt(value, "sharedNoise"),
      std::nullopt};
  if (const Napi::Value log = Field(value, "logTarget"); !log.IsUndefined()) {
    model.log_target = {NumberAt(log, "offset"), NumberAt(log, "factor"), NumberAt(log, "lowest"),
                        NumberAt(log, "highest")};
  }
  return model;
}

// All but the kernel, which the caller named.
Napi::Value ExpertsToJs(Napi::Env env, const Experts& model) {
  auto result = Napi::Object::New(env);
  result.Set("warps", ListToJs(env, model.map.warps, WarpToJs));
  result.Set("mixing", RowMajorToJs(env, model.map.mixing));
  result.Set("planes", RowMajorToJs(env, model.planes.Transposed()));
  result.Set("experts", ListToJs(env, model.experts, ExpertToJs));
  result.Set("sharedNoise", model.shared_noise);
  if (model.log_target) {
    auto log = Napi::Object::New(env);
    log.Set("offset", model.log_target->offset);
    log.Set("factor", model.log_target->factor);
    log.Set("lowest", model.log_target->lowest);
    log.Set("highest", model.log_target->highest);
    result.Set("logTarget", log);
  }
  return result;
}

Napi::Value MemberFitToJs(Napi::Env env, const MemberFit& fit) {
  auto result = Napi::Object::New(env);
  result.Set("predictions", RowMajorToJs(env, fit.predictions));
  if (fit.model) result.Set("model", ExpertsToJs(env, *fit.model));
  result.Set("rows", IndicesToJs(env, fit.rows));
  result.Set("effects", DoublesToJs(env, fit.effects));
  return result;
}

Napi::Value FitTableMembers(const Napi::CallbackInfo& info) {
  const Napi::Value rows = info[1];
  auto fit = [table = TableRows{ReadMatrix(Field(rows, "x")), ReadMatrix(Field(rows, "y")),
                                ReadDoubles(Field(rows, "weights")), ReadIndices(Field(rows, "units"))},
              kernels = &ReadKernels(info[3])](const MemberTask& task, const StopFlag& stop) {
    return FitMember(table, task, *kernels, stop);
  };
  return StartMap(info[0], ReadList(info[2], ReadMemberTask), std::move(fit), MemberFitToJs);
}

Napi::Value ScreenTableRows(const Napi::CallbackInfo& info) {
  auto screen = [x = ReadMatrix(Field(info[1], "x")), y = ReadMatrix(Field(info[1], "y")),
                 kernels = &ReadKernels(info[3])](const std::vector<std::size_t>& rows, const StopFlag& stop) {
    return ScreenTable(x, y, rows, *kernels, stop);
  };
  return StartMap(info[0], ReadList(info[2], ReadIndices), std::move(screen), DoublesToJs);
}

Napi::Value CreateExperts(const Napi::CallbackInfo& info) {
  Matrix x = ReadMatrix(info[1]);
  Experts model = ReadExperts(info[0], x.columns());
  return ExpertsHandle::Wrap(info.Env(),
                             std::make_shared<ExpertsPredictor>(std::move(model), std::move(x), ReadKernels(info[2])));
}

Napi::Value PredictByExperts(const Napi::CallbackInfo& info) {
  return RowMajorToJs(info.Env(), ExpertsHandle::Unwrap(info[0])->Predict(ReadMatrix(info[1]), StopFlag()));
}

}  // namespace

void ExportTables(Napi::Env env, Napi::Object exports) {
  exports.Set("fitTableMembers", Napi::Function::New(env, FitTableMembers));
  exports.Set("screenTable", Napi::Function::New(env, ScreenTableRows));
  exports.Set("createExperts", Napi::Function::New(env, CreateExperts));
  exports.Set("predictByExperts", Napi::Function::New(env, PredictByExperts));
}

}  // namespace krillcast
