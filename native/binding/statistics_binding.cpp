#include <utility>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"
#include "runtime/algebra.h"
#include "runtime/bootstrap.h"

namespace krillcast {
namespace {

std::pair<std::size_t, std::size_t> ReadShare(Napi::Value value) {
  return {ReadCount(Field(value, "draws")), ReadCount(Field(value, "seed"))};
}

Napi::Value BootstrapMeans(const Napi::CallbackInfo& info) {
  auto resample = [bootstrap = StationaryBootstrap(ReadMatrix(info[1]), ReadNumber(info[2]))](const auto& share,
                                                                                              const StopFlag& stop) {
    return bootstrap.Means(share.first, share.second, stop);
  };
  return StartMap(info[0], ReadList(info[3], ReadShare), std::move(resample), DoublesToJs);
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
  exports.Set("leastSquares", Napi::Function::New(env, Regress));
}

}  // namespace krillcast
