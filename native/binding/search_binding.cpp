#include <memory>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/handle.h"
#include "search/genetic.h"

namespace krillcast {
namespace {

using OptimizerHandle = Handle<Optimizer, kOptimizerKind>;

Napi::Value CreateGenetic(const Napi::CallbackInfo& info) {
  const Napi::Value value = info[0];
  const GeneticOptions options{
      .layout = {ReadCount(Field(value, "switches")), ReadCount(Field(value, "maxSwitchesOn")),
                 ReadList(Field(value, "valueBits"), ReadCount)},
      .population = ReadCount(Field(value, "population")),
      .selection = ReadChoice<Selection>(Field(value, "selection"),
                                         {{"roulette", Selection::kRoulette}, {"tournament", Selection::kTournament}}),
      .crossover = ReadChoice<Crossover>(Field(value, "crossover"),
                                         {{"one-point", Crossover::kOnePoint}, {"blend", Crossover::kBlend}}),
      .crossover_rate = ReadNumber(Field(value, "crossoverRate")),
      .mutation_rate = ReadNumber(Field(value, "mutationRate")),
      .seed = ReadCount(Field(value, "seed")),
  };
  return OptimizerHandle::Wrap(info.Env(), std::make_shared<GeneticAlgorithm>(options, ReadKernels(info[1]).genes));
}

Napi::Value Ask(const Napi::CallbackInfo& info) {
  return DoublesToJs(info.Env(), OptimizerHandle::Unwrap(info[0])->Ask());
}

Napi::Value Tell(const Napi::CallbackInfo& info) {
  const std::shared_ptr<Optimizer> optimizer = OptimizerHandle::Unwrap(info[0]);
  optimizer->Tell(ReadDoubles(info[1]));
  return Napi::Number::New(info.Env(), static_cast<double>(optimizer->Generation()));
}

}  // namespace

void ExportSearch(Napi::Env env, Napi::Object exports) {
  exports.Set("createGenetic", Napi::Function::New(env, CreateGenetic));
  exports.Set("ask", Napi::Function::New(env, Ask));
  exports.Set("tell", Napi::Function::New(env, Tell));
  exports.Set("releaseOptimizer", Napi::Function::New(env, OptimizerHandle::Release));
}

}  // namespace krillcast
