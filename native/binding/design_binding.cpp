// The design of `auto`. It crosses as the plain JSON that a state keeps.
#include <optional>
#include <utility>

#include "auto/design.h"
#include "auto/moves.h"
#include "auto/pooled.h"
#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"

namespace krillcast {
namespace automatic {
namespace {

template <class Read>
auto ReadIfGiven(Napi::Value value, Read read) {
  return value.IsUndefined() ? std::nullopt : std::optional(read(value));
}

Column ReadNumberList(Napi::Value value) { return ReadList(value, ReadNumber); }

Scale ReadScale(Napi::Value value) { return {ReadNumber(Field(value, "centre")), ReadNumber(Field(value, "spread"))}; }

DesignData ReadDesignData(Napi::Value value) {
  const auto count = [value](const char* key) { return ReadCount(Field(value, key)); };
  std::vector<OtherColumn> columns;
  for (Column& values : ReadList(Field(value, "columns"), ReadDoubles)) columns.push_back({std::move(values), false});
  for (const std::size_t column : ReadIndices(Field(value, "asStated"))) {
    if (column < columns.size()) columns[column].is_as_stated = true;
  }
  return {{ReadDoubles(Field(value, "values")), ReadDoubles(Field(value, "outcomes")), count("horizon"), count("lags"),
           ReadList(Field(value, "spans"), ReadCount), count("period"), count("slotCount"),
           ReadIndices(Field(value, "slots"))},
          std::move(columns),
          count("ownLags"),
          count("ownMeans")};
}

Base ReadBase(Napi::Value value) {
  return {{ReadIfGiven(Field(value, "anchor"), ReadScale), ReadScale(Field(value, "scale")),
           ReadIfGiven(Field(value, "outcomeScale"), ReadScale), Field(value, "reverts").ToBoolean(),
           ReadNumber(Field(value, "furthest"))},
          ReadNumberList(Field(value, "coefficients")),
          ReadNumber(Field(value, "typicalError"))};
}

// The columns come in the order of their forms.
Summary ReadSummary(Napi::Value value) {
  auto read_form = [column = std::size_t{0}](Napi::Value form) mutable {
    return ColumnForm{column++, ReadIfGiven(Field(form, "logFrom"), ReadNumber), Field(form, "wanders").ToBoolean(),
                      ReadScale(Field(form, "level")), ReadScale(Field(form, "change"))};
  };
  const auto read_view = [](Napi::Value view) {
    return ScreenedView{ReadCount(Field(view, "form")), ReadCount(Field(view, "view")),
                        ReadNumberList(Field(view, "coefficients"))};
  };
  return {ReadList(Field(value, "forms"), read_form), ReadList(Field(value, "loadings"), ReadNumberList),
          ReadList(Field(value, "screened"), read_view)};
}

Napi::Value NumberListToJs(Napi::Env env, const Column& values) {
  return ListToJs(env, values, [](Napi::Env own, double value) { return Napi::Number::New(own, value); });
}

Napi::Value ScaleToJs(Napi::Env env, const Scale& scale) {
  auto result = Napi::Object::New(env);
  result.Set("centre", scale.centre);
  result.Set("spread", scale.spread);
  return result;
}

Napi::Value BaseToJs(Napi::Env env, const Base& base) {
  const auto& [anchor, scale, outcome_scale, reverts, furthest] = base.scaling;
  auto result = Napi::Object::New(env);
  if (anchor) result.Set("anchor", ScaleToJs(env, *anchor));
  result.Set("scale", ScaleToJs(env, scale));
  if (outcome_scale) result.Set("outcomeScale", ScaleToJs(env, *outcome_scale));
  if (reverts) result.Set("reverts", true);
  result.Set("furthest", furthest);
  result.Set("coefficients", NumberListToJs(env, base.coefficients));
  result.Set("typicalError", base.typical_error);
  return result;
}

Napi::Value FormToJs(Napi::Env env, const ColumnForm& form) {
  auto result = Napi::Object::New(env);
  result.Set("column", static_cast<double>(form.column));
  if (form.log_from) result.Set("logFrom", *form.log_from);
  result.Set("wanders", form.wanders);
  result.Set("level", ScaleToJs(env, form.level));
  result.Set("change", ScaleToJs(env, form.change));
  return result;
}

Napi::Value ViewToJs(Napi::Env env, const ScreenedView& view) {
  auto result = Napi::Object::New(env);
  result.Set("form", static_cast<double>(view.form));
  result.Set("view", static_cast<double>(view.view));
  result.Set("coefficients", NumberListToJs(env, view.coefficients));
  return result;
}

Napi::Value SummaryToJs(Napi::Env env, const Summary& summary) {
  auto result = Napi::Object::New(env);
  result.Set("forms", ListToJs(env, summary.forms, FormToJs));
  result.Set("loadings", ListToJs(env, summary.loadings, NumberListToJs));
  result.Set("screened", ListToJs(env, summary.screened, ViewToJs));
  return result;
}

Napi::Object DesignRunToJs(Napi::Env env, const DesignRun& run) {
  auto inputs = Napi::Object::New(env);
  inputs.Set("rows", static_cast<double>(run.forecasts.size()));
  inputs.Set("columns", static_cast<double>(run.input_count));
  inputs.Set("data", DoublesToJs(env, run.inputs));
  auto result = Napi::Object::New(env);
  result.Set("forecasts", DoublesToJs(env, run.forecasts));
  result.Set("volatility", DoublesToJs(env, run.volatility));
  result.Set("surprises", DoublesToJs(env, run.surprises));
  result.Set("inputs", inputs);
  return result;
}

Napi::Value StartFit(const Napi::CallbackInfo& info) {
  auto fit = [sample = FittingRows{ReadIndices(Field(info[2], "rows")), ReadDoubles(Field(info[2], "recency")),
                                   ReadIndices(Field(info[2], "thinned"))},
              size = SummarySize{ReadCount(Field(info[3], "components")), ReadCount(Field(info[3], "screened"))}](
                 const DesignData& data, const StopFlag& stop) { return FitDesign(data, sample, size, stop); };
  // A fold is only scored, and most of a design is slow to hand over.
  const auto to_js = [is_whole = info[4].ToBoolean().Value()](Napi::Env env, const DesignFit& fitted) {
    auto result = DesignRunToJs(env, fitted.run);
    result.Set("base", BaseToJs(env, fitted.design.base));
    if (!is_whole) return result;
    result.Set("summary", SummaryToJs(env, fitted.design.summary));
    result.Set("scales", ListToJs(env, fitted.design.scales, ScaleToJs));
    result.Set("parts", ListToJs(env, fitted.run.parts, DoublesToJs));
    return result;
  };
  return StartMap(info[0], ReadList(info[1], ReadDesignData), std::move(fit), to_js);
}

Napi::Value StartRun(const Napi::CallbackInfo& info) {
  auto run = [design = Design{ReadBase(Field(info[2], "base")), ReadSummary(Field(info[2], "summary")),
                              ReadList(Field(info[2], "scales"), ReadScale)}](
                 const DesignData& data, const StopFlag& stop) { return RunDesign(data, design, stop); };
  return StartMap(info[0], ReadList(info[1], ReadDesignData), std::move(run), DesignRunToJs);
}

Napi::Value StartMoves(const Napi::CallbackInfo& info) {
  const auto read_svr = [](Napi::Value svr) {
    return WeightedSvr{ReadNumber(Field(svr, "weight")), ReadNumber(Field(svr, "gamma")),
                       ReadIndices(Field(svr, "features")), ReadIndices(Field(svr, "rows")),
                       ReadDoubles(Field(svr, "coefficients"))};
  };
  auto measure = [fitted = ReadMatrix(info[1]), svrs = ReadList(info[2], read_svr),
                  groups = ReadList(info[4], ReadIndices),
                  kernels = &ReadKernels(info[5])](const Matrix& queries, const StopFlag& stop) {
    return GroupMoves(fitted, svrs, queries, groups, *kernels, stop);
  };
  return StartMap(info[0], std::vector{ReadMatrix(info[3])}, std::move(measure),
                  [](Napi::Env env, const Columns& moves) { return ListToJs(env, moves, DoublesToJs); });
}

Napi::Value StartPooledLine(const Napi::CallbackInfo& info) {
  const auto read_targets = [](Napi::Value targets) {
    return ReadList(targets, [](Napi::Value own) {
      return PooledRows{ReadMatrix(Field(own, "inputs")), ReadDoubles(Field(own, "surprises")),
                        ReadDoubles(Field(own, "forecasts"))};
    });
  };
  auto fit = [horizon = ReadCount(info[2])](const std::vector<PooledRows>& targets, const StopFlag& stop) {
    return FitPooledLine(targets, horizon, stop);
  };
  return StartMap(info[0], ReadList(info[1], read_targets), fit, DoublesToJs);
}

}  // namespace
}  // namespace automatic

void ExportDesign(Napi::Env env, Napi::Object exports) {
  exports.Set("fitDesign", Napi::Function::New(env, automatic::StartFit));
  exports.Set("groupMoves", Napi::Function::New(env, automatic::StartMoves));
  exports.Set("fitPooledLine", Napi::Function::New(env, automatic::StartPooledLine));
  exports.Set("runDesign", Napi::Function::New(env, automatic::StartRun));
}

}  // namespace krillcast
