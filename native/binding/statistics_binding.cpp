#include <utility>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"
#include "runtime/algebra.h"
#include "runtime/bootstrap.h"
#include "stats/confidence_set.h"
#include "stats/superiority.h"

namespace krillcast {
namespace {

DrawShare ReadShare(Napi::Value value) { return {ReadCount(Field(value, "draws")), ReadCount(Field(value, "seed"))}; }

Napi::Value BootstrapMeans(const Napi::CallbackInfo& info) {
  auto resample = [bootstrap = StationaryBootstrap(ReadMatrix(info[1]), ReadNumber(info[2]))](const auto& share,
                                                                                              const StopFlag& stop) {
    return bootstrap.Means(share.draws, share.seed, stop);
  };
  return StartMap(info[0], ReadList(info[3], ReadShare), std::move(resample), DoublesToJs);
}

Napi::Value FindConfidenceSet(const Napi::CallbackInfo& info) {
  const Napi::Value settings = info[2];
  std::vector<ConfidenceSetOptions> options{
      {ReadChoice<bool>(Field(settings, "method"), {{"max", false}, {"range", true}}),
       ReadNumber(Field(settings, "blockSize")), ReadList(Field(settings, "tasks"), ReadShare)}};
  auto find = [losses = ReadList(info[1], ReadDoubles), kernels = &ReadKernels(Field(settings, "set"))](
                  const ConfidenceSetOptions& own, const StopFlag& stop) {
    return ConfidenceSet(losses, own, *kernels, stop);
  };
  return StartMap(info[0], std::move(options), std::move(find), DoublesToJs);
}

Napi::Value SuperiorityToJs(Napi::Env env, const Superiority& test) {
  auto object = Napi::Object::New(env);
  object.Set("gains", DoublesToJs(env, test.gains));
  object.Set("errors", DoublesToJs(env, test.errors));
  object.Set("lower", DoublesToJs(env, test.lower));
  object.Set("consistent", DoublesToJs(env, test.consistent));
  object.Set("upper", DoublesToJs(env, test.upper));
  return object;
}

Napi::Value FindSuperiority(const Napi::CallbackInfo& info) {
  const Napi::Value settings = info[2];
  std::vector<SuperiorityOptions> options{
      {ReadCount(Field(settings, "benchmarks")), Field(settings, "studentised").ToBoolean().Value(),
       ReadNumber(Field(settings, "blockSize")), ReadList(Field(settings, "tasks"), ReadShare)}};
  auto find = [losses = ReadList(info[1], ReadDoubles)](const SuperiorityOptions& own, const StopFlag& stop) {
    return TestSuperiority(losses, own, stop);
  };
  return StartMap(info[0], std::move(options), std::move(find),
                  [](Napi::Env env, const auto& tests) { return ListToJs(env, tests, SuperiorityToJs); });
}

Napi::Value Regress(const Napi::CallbackInfo& info) {
  Matrix x = ReadMatrix(info[0]);
  std::vector<double> y = ReadDoubles(info[1]);
  Require(x.rows() == y.size(), "every row needs a target");
  return DoublesToJs(info.Env(), LeastSquares(std::move(x), std::move(y)));
}

}  // namespace

void ExportStatistics(Napi::Env env, Napi::Object exports) {
  exports.Set("bootstrapMeans", Napi::Function::New(env, BootstrapMeans));
  exports.Set("confidenceSet", Napi::Function::New(env, FindConfidenceSet));
  exports.Set("superiority", Napi::Function::New(env, FindSuperiority));
  exports.Set("leastSquares", Napi::Function::New(env, Regress));
}

}  // namespace krillcast
