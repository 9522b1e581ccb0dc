#include <memory>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/handle.h"
#include "binding/job.h"
#include "svm/local_weights.h"
#include "svm/machine.h"

namespace krillcast {
namespace {

struct Dataset {
  Samples samples;
  Matrix queries;
  std::unique_ptr<FixedInputs> fixed;
};

using DatasetHandle = Handle<Dataset, kDatasetKind>;

KernelFunction ReadKernel(Napi::Value value) {
  return {
      .type = ReadChoice<KernelType>(
          Field(value, "kernel"),
          {{"rbf", KernelType::kRbf}, {"linear", KernelType::kLinear}, {"poly", KernelType::kPolynomial}}),
      .gamma = ReadNumber(Field(value, "gamma")),
      .degree = static_cast<int>(ReadCount(Field(value, "degree"))),
      .coef0 = ReadNumber(Field(value, "coef0")),
      .features = ReadIndices(Field(value, "features")),
  };
}

SvmSettings ReadSettings(Napi::Value value) {
  return {
      .type = ReadChoice<SvmType>(
          Field(value, "type"),
          {{"nu", SvmType::kNuSvr}, {"epsilon", SvmType::kEpsilonSvr}, {"c", SvmType::kClassifier}}),
      .kernel = ReadKernel(value),
      .c = ReadNumber(Field(value, "C")),
      .nu = ReadNumber(Field(value, "nu")),
      .epsilon = ReadNumber(Field(value, "epsilon")),
      .tolerance = ReadNumber(Field(value, "tolerance")),
      .max_iterations = ReadCount(Field(value, "maxIterations")),
  };
}

Backend ReadBackend(Napi::Value solver, Napi::Value instruction_set) {
  return {ReadChoice<SolverType>(solver, {{"simd", SolverType::kSimd}, {"libsvm", SolverType::kLibsvm}}),
          &ReadKernels(instruction_set)};
}

Napi::Value EvaluationToJs(Napi::Env env, const Evaluation& evaluation) {
  const Solution& solution = evaluation.solution;
  auto result = Napi::Object::New(env);
  result.Set("predictions", DoublesToJs(env, evaluation.predictions));
  result.Set("supportRows", IndicesToJs(env, solution.expansion.support_rows));
  result.Set("coefficients", DoublesToJs(env, solution.expansion.coefficients));
  result.Set("intercept", solution.expansion.intercept);
  result.Set("supportVectors", evaluation.support_vectors);
  result.Set("iterations", static_cast<double>(solution.iterations));
  result.Set("converged", solution.status == FitStatus::kConverged);
  result.Set("overflowed", solution.status == FitStatus::kOverflow);
  return result;
}

Napi::Value CreateDataset(const Napi::CallbackInfo& info) {
  auto dataset = std::make_shared<Dataset>();
  dataset->samples = MakeSamples(ReadMatrix(info[0]), ReadDoubles(info[1]), ReadDoubles(info[2]));
  dataset->queries = ReadMatrix(info[3]);
  if (!info[4].IsUndefined()) {
    dataset->fixed =
        std::make_unique<FixedInputs>(dataset->samples, dataset->queries, ReadNumber(Field(info[4], "querySpan")));
  }
  return DatasetHandle::Wrap(info.Env(), std::move(dataset));
}

Napi::Value Tricube(const Napi::CallbackInfo& info) {
  return DoublesToJs(info.Env(), TricubeWeights(ReadDoubles(info[0]), ReadNumber(info[1])));
}

Napi::Value EvaluateSvms(const Napi::CallbackInfo& info) {
  auto evaluate = [dataset = DatasetHandle::Unwrap(info[1]), backend = ReadBackend(info[3], info[4])](
                      const SvmSettings& settings, const StopFlag& stop) {
    return Evaluate(dataset->samples, dataset->queries, settings, backend, stop, dataset->fixed.get());
  };
  return StartMap(info[0], ReadList(info[2], ReadSettings), std::move(evaluate), EvaluationToJs);
}

Napi::Value PredictSvm(const Napi::CallbackInfo& info) {
  const Napi::Value model = info[0];
  return DoublesToJs(info.Env(),
                     Predict(ReadMatrix(Field(model, "supports")), ReadDoubles(Field(model, "coefficients")),
                             ReadNumber(Field(model, "intercept")), ReadKernel(model), ReadMatrix(info[1]),
                             ReadBackend(info[2], info[3])));
}

}  // namespace

void ExportSvm(Napi::Env env, Napi::Object exports) {
  exports.Set("createDataset", Napi::Function::New(env, CreateDataset));
  exports.Set("releaseDataset", Napi::Function::New(env, DatasetHandle::Release));
  exports.Set("evaluateSvms", Napi::Function::New(env, EvaluateSvms));
  exports.Set("tricubeWeights", Napi::Function::New(env, Tricube));
  exports.Set("predictSvm", Napi::Function::New(env, PredictSvm));
}

}  // namespace krillcast
