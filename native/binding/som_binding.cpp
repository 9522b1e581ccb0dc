#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"
#include "models/som.h"

namespace krillcast {
namespace {

SomMetric ReadMetric(Napi::Value value) {
  return {ReadNumber(Field(value, "leak")), ReadNumber(Field(value, "priceWeight"))};
}

Napi::Value MapsToJs(Napi::Env env, const std::vector<Som>& maps) {
  return ListToJs(env, maps, [](Napi::Env inner, const Som& map) { return ListToJs(inner, map, DoublesToJs); });
}

Napi::Value Grow(const Napi::CallbackInfo& info) {
  const SomGrowth growth{ReadCount(Field(info[2], "maxCells")), ReadCount(Field(info[2], "epochs"))};
  auto grow = [metric = ReadMetric(info[2]), growth](const Matrix& windows, const StopFlag& stop) {
    return GrowSom(windows, metric, growth, stop);
  };
  return StartMap(info[0], std::vector{ReadMatrix(info[1]).Transposed()}, grow, MapsToJs);
}

Napi::Value Assign(const Napi::CallbackInfo& info) {
  const Som map = ReadList(info[0], [](Napi::Value prototype) { return ReadList(prototype, ReadNumber); });
  const SomAssignment assignment = AssignCells(map, ReadMatrix(info[1]).Transposed(), ReadMetric(info[2]));
  auto result = Napi::Object::New(info.Env());
  result.Set("cells", IndicesToJs(info.Env(), assignment.cells));
  result.Set("distances", DoublesToJs(info.Env(), assignment.distances));
  return result;
}

}  // namespace

void ExportSom(Napi::Env env, Napi::Object exports) {
  exports.Set("growSom", Napi::Function::New(env, Grow));
  exports.Set("assignCells", Napi::Function::New(env, Assign));
}

}  // namespace krillcast
