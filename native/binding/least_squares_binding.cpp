#include <utility>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"
#include "binding/kernel_convert.h"
#include "svm/least_squares.h"
#include "svm/throughput.h"

namespace krillcast {
namespace {

Precision ReadPrecision(Napi::Value value) {
  return ReadChoice<Precision>(value, {{"float", Precision::kFloat}, {"double", Precision::kDouble}});
}

LeastSquaresSettings ReadLeastSquaresSettings(Napi::Value value) {
  return {.kernel = ReadKernel(value),
          .constant = ReadNumber(Field(value, "constant")),
          .linear = ReadDoubles(Field(value, "linear")),
          .penalty = ReadNumber(Field(value, "penalty")),
          .precision = ReadPrecision(Field(value, "precision")),
          .leave_one_out = Field(value, "leaveOneOut").ToBoolean()};
}

Napi::Value LeastSquaresFitToJs(Napi::Env env, const LeastSquaresFit& fit) {
  auto result = Napi::Object::New(env);
  result.Set("coefficients", RowMajorToJs(env, fit.expansion.coefficients));
  result.Set("intercept", DoublesToJs(env, fit.expansion.intercepts));
  result.Set("slopes", RowMajorToJs(env, fit.expansion.slopes));
  result.Set("errors", RowMajorToJs(env, fit.errors));
  result.Set("variances", DoublesToJs(env, fit.variances));
  return result;
}

Napi::Value StartLeastSquares(const Napi::CallbackInfo& info) {
  auto fit = [x = ReadMatrix(info[1]), y = ReadMatrix(info[2]), weights = ReadDoubles(info[3]),
              kernels = &ReadKernels(info[5])](const LeastSquaresSettings& settings, const StopFlag& stop) {
    return FitLeastSquares(x, y, weights, settings, *kernels, stop);
  };
  return StartMap(info[0], ReadList(info[4], ReadLeastSquaresSettings), std::move(fit), LeastSquaresFitToJs);
}

Napi::Value FactorisationSeconds(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(),
                           MeasureFactorisation(ReadMatrix(info[0]), ReadPrecision(info[1]), ReadKernels(info[2])));
}

}  // namespace

void ExportLeastSquares(Napi::Env env, Napi::Object exports) {
  exports.Set("fitLeastSquares", Napi::Function::New(env, StartLeastSquares));
  exports.Set("measureFactorisation", Napi::Function::New(env, FactorisationSeconds));
}

}  // namespace krillcast
