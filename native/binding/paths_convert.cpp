#include "binding/paths_convert.h"

#include <algorithm>
#include <string>
#include <utility>

#include "binding/convert.h"

namespace krillcast::paths {
namespace {

Napi::Value NumbersToJs(Napi::Env env, const std::vector<double>& values) {
  return ListToJs(env, values, Napi::Number::New);
}

Napi::Value RowsToJs(Napi::Env env, const Matrix& matrix) {
  std::vector<double> values;
  values.reserve(matrix.rows() * matrix.columns());
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t column = 0; column < matrix.columns(); ++column) values.push_back(matrix(row, column));
  }
  return NumbersToJs(env, values);
}

std::shared_ptr<const Predictor> ReadLaplace(Napi::Value value, const Kernels& kernels) {
  if (value.IsUndefined()) return nullptr;
  const auto numbers = [value](const char* key) { return ReadList(Field(value, key), ReadNumber); };
  KernelExpansion expansion;
  expansion.intercepts = numbers("intercepts");
  expansion.coefficients = Matrix::FromRowMajor(numbers("coefficients"), expansion.intercepts.size());
  expansion.slopes = Matrix::FromRowMajor(numbers("slopes"), expansion.intercepts.size());
  expansion.rows = Matrix::FromRowMajor(numbers("rows"), expansion.slopes.rows());
  expansion.kernel = LaplaceKernel(ReadNumber(Field(value, "gamma")), expansion.rows.columns());
  return std::make_shared<Predictor>(std::move(expansion), kernels, Precision::kFloat);
}

void SetLaplace(Napi::Object target, const char* key, const Predictor* predictor) {
  if (predictor == nullptr) return;
  const Napi::Env env = target.Env();
  const KernelExpansion& expansion = predictor->expansion();
  auto result = Napi::Object::New(env);
  result.Set("gamma", expansion.kernel.gamma);
  result.Set("rows", RowsToJs(env, expansion.rows));
  result.Set("coefficients", RowsToJs(env, expansion.coefficients));
  result.Set("intercepts", NumbersToJs(env, expansion.intercepts));
  result.Set("slopes", RowsToJs(env, expansion.slopes));
  target.Set(key, result);
}

KnownEffect ReadEffect(Napi::Value value) {
  const auto number = [value](const char* key) { return ReadNumber(Field(value, key)); };
  return {number("centre"), number("slope"), number("bend"), number("spread")};
}

Napi::Value EffectToJs(Napi::Env env, const KnownEffect& effect) {
  auto result = Napi::Object::New(env);
  result.Set("centre", effect.centre);
  result.Set("slope", effect.slope);
  result.Set("bend", effect.bend);
  result.Set("spread", effect.spread);
  return result;
}

LongPast ReadLongPast(Napi::Value value, const Kernels& kernels) {
  const auto number = [value](const char* key) { return ReadNumber(Field(value, key)); };
  return {{ReadCount(Field(value, "cycle")), ReadCount(Field(value, "longCycle")), number("centre"), number("size")},
          number("autoregressionWeight"),
          ReadList(Field(value, "autoregression"), ReadNumber),
          number("pathsWeight"),
          ReadLaplace(Field(value, "paths"), kernels),
          number("stepsWeight"),
          ReadLaplace(Field(value, "steps"), kernels)};
}

Napi::Value LongPastToJs(Napi::Env env, const LongPast& past) {
  auto result = Napi::Object::New(env);
  result.Set("cycle", Real(past.reading.cycle));
  result.Set("longCycle", Real(past.reading.long_cycle));
  result.Set("centre", past.reading.centre);
  result.Set("size", past.reading.size);
  result.Set("autoregressionWeight", past.autoregression_weight);
  result.Set("autoregression", NumbersToJs(env, past.autoregression));
  result.Set("pathsWeight", past.paths_weight);
  SetLaplace(result, "paths", past.paths.get());
  result.Set("stepsWeight", past.steps_weight);
  SetLaplace(result, "steps", past.steps.get());
  return result;
}

}  // namespace

Members ReadMembers(Napi::Value names) {
  const std::vector<std::string> listed = ReadList(names, ReadString);
  const auto has = [&listed](const char* name) { return std::ranges::count(listed, name) > 0; };
  return {has("ets"), has("theta"), has("kernel")};
}

Pool ReadPool(Napi::Value value, const Kernels& kernels) {
  return {ReadCount(Field(value, "lags")), ReadNumber(Field(value, "weight")),
          ReadLaplace(Field(value, "kernel"), kernels)};
}

Napi::Value PoolToJs(Napi::Env env, const Pool& pool) {
  auto result = Napi::Object::New(env);
  result.Set("lags", Real(pool.lags));
  result.Set("weight", pool.weight);
  SetLaplace(result, "kernel", pool.kernel.get());
  return result;
}

OwnFit ReadOwnFit(Napi::Value value, const Kernels& kernels) {
  OwnFit own{ReadCount(Field(value, "steps")),
             ReadMembers(Field(value, "members")),
             {Field(value, "hasRelativeEffects").ToBoolean(), ReadList(Field(value, "effects"), ReadEffect)},
             {},
             {}};
  if (const Napi::Value pool = Field(value, "pool"); !pool.IsUndefined()) own.pool = ReadPool(pool, kernels);
  if (const Napi::Value past = Field(value, "longPast"); !past.IsUndefined())
    own.long_past = ReadLongPast(past, kernels);
  return own;
}

Napi::Value OwnFitToJs(Napi::Env env, const OwnFit& own) {
  auto result = Napi::Object::New(env);
  result.Set("hasRelativeEffects", own.known.is_relative);
  result.Set("effects", ListToJs(env, own.known.inputs, EffectToJs));
  if (own.pool) result.Set("pool", PoolToJs(env, *own.pool));
  if (own.long_past) result.Set("longPast", LongPastToJs(env, *own.long_past));
  return result;
}

}  // namespace krillcast::paths
