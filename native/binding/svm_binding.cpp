#include <memory>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/handle.h"
#include "binding/job.h"
#include "binding/kernel_convert.h"
#include "svm/cross_validation.h"
#include "svm/effects.h"
#include "svm/local_weights.h"
#include "svm/machine.h"
#include "svm/predictor.h"
#include "svm/throughput.h"

namespace krillcast {
namespace {

struct Dataset {
  Samples samples;
  Matrix queries;
  std::unique_ptr<QueryWeights> local;
};

struct Folds {
  CrossValidation validation;
  Precedents precedents;  // Only the JavaScript thread touches them.
};

using FoldsHandle = Handle<Folds, kFoldsKind>;
using DatasetHandle = Handle<Dataset, kDatasetKind>;
using PredictorHandle = Handle<Predictor, kPredictorKind>;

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

Backend ReadBackend(Napi::Value solver, Napi::Value instruction_set, std::size_t kernel_bytes) {
  return {ReadChoice<SolverType>(solver, {{"simd", SolverType::kSimd}, {"libsvm", SolverType::kLibsvm}}),
          &ReadKernels(instruction_set), kernel_bytes};
}

Napi::Object EvaluationToJs(Napi::Env env, const Evaluation& evaluation) {
  const Solution& solution = evaluation.solution;
  auto result = Napi::Object::New(env);
  result.Set("predictions", DoublesToJs(env, evaluation.predictions));
  result.Set("supportVectors", evaluation.support_vectors);
  result.Set("iterations", static_cast<double>(solution.iterations));
  result.Set("converged", solution.status == FitStatus::kConverged);
  result.Set("overflowed", solution.status == FitStatus::kOverflow);
  return result;
}

Napi::Object MachineToJs(Napi::Env env, const Evaluation& evaluation) {
  const Expansion& expansion = evaluation.solution.expansion;
  const std::vector<std::size_t> rows(expansion.support_rows.begin(), expansion.support_rows.end());
  Napi::Object result = EvaluationToJs(env, evaluation);
  result.Set("supportRows", IndicesToJs(env, rows));
  result.Set("coefficients", DoublesToJs(env, expansion.coefficients));
  result.Set("intercept", expansion.intercept);
  return result;
}

Napi::Value CreateDataset(const Napi::CallbackInfo& info) {
  auto dataset = std::make_shared<Dataset>();
  dataset->samples = MakeSamples(ReadMatrix(info[0]), ReadDoubles(info[1]), ReadDoubles(info[2]));
  dataset->queries = ReadMatrix(info[3]);
  if (const double span = ReadNumber(info[4]); span > 0) {
    dataset->local = std::make_unique<QueryWeights>(dataset->samples.x, dataset->queries, span);
  }
  return DatasetHandle::Wrap(info.Env(), std::move(dataset));
}

Napi::Value Tricube(const Napi::CallbackInfo& info) {
  return DoublesToJs(info.Env(), TricubeWeights(ReadDoubles(info[0]), ReadNumber(info[1])));
}

template <auto kConvert>
Napi::Value FitSvms(const Napi::CallbackInfo& info) {
  auto evaluate = [dataset = DatasetHandle::Unwrap(info[1]),
                   backend = ReadBackend(info[3], info[4], ReadCount(info[5]))](const SvmSettings& settings,
                                                                                const StopFlag& stop) {
    return Evaluate(dataset->samples, dataset->queries, settings, backend, stop, dataset->local.get());
  };
  return StartMap(info[0], ReadList(info[2], ReadSettings), std::move(evaluate), kConvert);
}

FoldRows ReadFold(Napi::Value fold) {
  return {ReadIndices(Field(fold, "train")), ReadDoubles(Field(fold, "weights")), ReadIndices(Field(fold, "test"))};
}

Napi::Value CreateFolds(const Napi::CallbackInfo& info) {
  CrossValidation validation(ReadMatrix(info[0]), ReadDoubles(info[1]), ReadList(info[2], ReadFold));
  return FoldsHandle::Wrap(info.Env(), std::make_shared<Folds>(Folds{std::move(validation), {}}));
}

// Ten numbers for each: the type, the kernel, gamma, the degree, coef0, C, nu, epsilon, the tolerance and the iteration
// budget. Reading them from objects would take a tenth as long as a small fit.
std::vector<SvmSettings> ReadPacked(Napi::Value numbers, Napi::Value features, Napi::Value scales) {
  constexpr std::size_t kWidth = 10;
  const std::vector<double> all = ReadDoubles(numbers);
  std::vector<std::vector<std::size_t>> columns = ReadList(features, ReadIndices);
  std::vector<std::vector<double>> factors =
      ReadList(scales, [](Napi::Value own) { return own.IsUndefined() ? std::vector<double>() : ReadDoubles(own); });
  Require(all.size() == kWidth * columns.size() && factors.size() == columns.size(),
          "every candidate needs its numbers");
  std::vector<SvmSettings> candidates;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::span<const double> own = std::span(all).subspan(i * kWidth, kWidth);
    KernelFunction kernel{static_cast<KernelType>(own[1]), own[2],
                          static_cast<int>(own[3]),        own[4],
                          std::move(columns[i]),           std::move(factors[i])};
    candidates.push_back({static_cast<SvmType>(own[0]), std::move(kernel), own[5], own[6], own[7], own[8],
                          static_cast<std::uint64_t>(own[9])});
  }
  return candidates;
}

// One array for all, since each object that is made through Node costs as much as many numbers.
Napi::Value OutOfFoldToJs(Napi::Env env, std::span<const Fitted> fits) {
  std::vector<double> values;
  for (const auto& [result, solved] : fits) {
    values.insert(values.end(), {result.support_vectors, static_cast<double>(result.iterations),
                                 static_cast<double>(result.status == FitStatus::kConverged)});
    values.insert(values.end(), result.predictions.begin(), result.predictions.end());
  }
  return DoublesToJs(env, values);
}

// With `remembers`, the fits serve as starts for those of later calls, each of which must wait for the one before.
Napi::Value CrossValidate(const Napi::CallbackInfo& info) {
  const std::shared_ptr<Folds> folds = FoldsHandle::Unwrap(info[1]);
  std::vector<SvmSettings> candidates = ReadPacked(info[2], info[3], info[4]);
  const Backend backend{SolverType::kSimd, &ReadKernels(info[5]), ReadCount(info[6])};
  const std::size_t most = folds->validation.MostPrecedents();
  const std::vector<std::vector<std::size_t>> groups = GroupByKernel(candidates);
  // Each group leaves its share of the precedents, and if there are too many groups the last ones leave none.
  const std::size_t share =
      info[7].ToBoolean() ? (most + groups.size() - 1) / std::max<std::size_t>(1, groups.size()) : 0;
  auto fits = std::make_shared<std::vector<Fitted>>(candidates.size());
  auto run = [=, candidates = std::move(candidates), earlier = folds->precedents](std::size_t task,
                                                                                  const StopFlag& stop) {
    std::vector<SvmSettings> own;
    for (const std::size_t place : groups[task]) own.push_back(candidates[place]);
    std::vector<Fitted> done = folds->validation.Fit(own, earlier, task < most ? share : 0, backend, stop);
    for (std::size_t i = 0; i < done.size(); ++i) (*fits)[groups[task][i]] = std::move(done[i]);
  };
  // NOLINTNEXTLINE(*NewDeleteLeaks): the analyser loses track of a moved std::function.
  return StartJob(info[0], groups.size(), std::move(run), [=](Napi::Env env) {
    for (Fitted& fit : *fits) {
      if (fit.solved) folds->precedents.push_back(std::move(fit.solved));
      if (folds->precedents.size() > most) folds->precedents.pop_front();
    }
    return OutOfFoldToJs(env, *fits);
  });
}

Napi::Value MeasureSvmEffects(const Napi::CallbackInfo& info) {
  const auto read = [](Napi::Value machine) {
    const std::vector<std::size_t> rows = ReadIndices(Field(machine, "supportRows"));
    return std::pair(ReadKernel(machine),
                     Expansion{{rows.begin(), rows.end()}, ReadDoubles(Field(machine, "coefficients")), 0});
  };
  auto measure = [dataset = DatasetHandle::Unwrap(info[1])](const auto& machine, const StopFlag& stop) {
    return MeasureEffects(dataset->samples.x, machine.first, machine.second, stop);
  };
  return StartMap(info[0], ReadList(info[2], read), std::move(measure), DoublesToJs);
}

Napi::Value CreatePredictor(const Napi::CallbackInfo& info) {
  const Backend backend = ReadBackend(info[1], info[2], 0);
  auto predictor =
      std::make_shared<Predictor>(ReadExpansion(info[0]), *backend.kernels, Precision::kDouble, backend.solver);
  return PredictorHandle::Wrap(info.Env(), std::move(predictor));
}

Napi::Value PredictSvm(const Napi::CallbackInfo& info) {
  return RowMajorToJs(info.Env(), PredictorHandle::Unwrap(info[0])->PredictAll(ReadMatrix(info[1]), StopFlag()));
}

Napi::Value MeasureKernelMatrix(const Napi::CallbackInfo& info) {
  const Throughput rates = MeasureThroughput(ReadMatrix(info[0]), ReadKernels(info[1]));
  auto result = Napi::Object::New(info.Env());
  result.Set("peak", rates.peak);
  result.Set("kernelMatrix", rates.kernel_matrix);
  return result;
}

}  // namespace

void ExportSvm(Napi::Env env, Napi::Object exports) {
  exports.Set("createDataset", Napi::Function::New(env, CreateDataset));
  exports.Set("releaseDataset", Napi::Function::New(env, DatasetHandle::Release));
  exports.Set("evaluateSvms", Napi::Function::New(env, FitSvms<EvaluationToJs>));
  exports.Set("trainSvms", Napi::Function::New(env, FitSvms<MachineToJs>));
  exports.Set("createFolds", Napi::Function::New(env, CreateFolds));
  exports.Set("releaseFolds", Napi::Function::New(env, FoldsHandle::Release));
  exports.Set("crossValidate", Napi::Function::New(env, CrossValidate));
  exports.Set("measureEffects", Napi::Function::New(env, MeasureSvmEffects));
  exports.Set("tricubeWeights", Napi::Function::New(env, Tricube));
  exports.Set("measureKernelMatrix", Napi::Function::New(env, MeasureKernelMatrix));
  exports.Set("createPredictor", Napi::Function::New(env, CreatePredictor));
  exports.Set("releasePredictor", Napi::Function::New(env, PredictorHandle::Release));
  exports.Set("predictSvm", Napi::Function::New(env, PredictSvm));
}

}  // namespace krillcast
