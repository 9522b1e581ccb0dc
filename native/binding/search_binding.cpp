#include <memory>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/handle.h"
#include "search/evolution_strategy.h"
#include "search/genetic.h"
#include "search/kernel_rates.h"
#include "search/krill_herd.h"
#include "search/particle_swarm.h"

namespace krillcast {
namespace {

using OptimizerHandle = Handle<Optimizer, kOptimizerKind>;

Napi::Value CreateGenetic(const Napi::CallbackInfo& info) {
  const Napi::Value value = info[0];
  const GeneticOptions options{
      .layout = {ReadCount(Field(value, "switches")), ReadCount(Field(value, "maxSwitchesOn")),
                 ReadList(Field(value, "valueBits"), ReadCount)},
      .population = ReadCount(Field(value, "population")),
      .tournament = ReadCount(Field(value, "tournament")),
      .crossover = ReadChoice<Crossover>(Field(value, "crossover"),
                                         {{"one-point", Crossover::kOnePoint}, {"blend", Crossover::kBlend}}),
      .crossover_rate = ReadNumber(Field(value, "crossoverRate")),
      .mutation_rate = ReadNumber(Field(value, "mutationRate")),
      .seed = ReadCount(Field(value, "seed")),
  };
  return OptimizerHandle::Wrap(info.Env(), std::make_shared<GeneticAlgorithm>(options, ReadKernels(info[1]).genes));
}

SwarmSize ReadSwarmSize(Napi::Value value) {
  return {ReadCount(Field(value, "dimensions")), ReadCount(Field(value, "population")),
          ReadCount(Field(value, "generations"))};
}

Napi::Value CreateHerd(const Napi::CallbackInfo& info) {
  const Napi::Value value = info[0];
  const KrillHerdOptions options{
      .size = ReadSwarmSize(value),
      .settings = {ReadNumber(Field(value, "neighbourhood")), ReadNumber(Field(value, "step")),
                   ReadNumber(Field(value, "diffusion")), ReadNumber(Field(value, "grip"))},
      .reverse = Field(value, "reverse").ToBoolean(),
  };
  auto draw = [random = RandomStream(ReadCount(Field(value, "seed")))]() mutable { return random.Uniform(); };
  return OptimizerHandle::Wrap(info.Env(), std::make_shared<KrillHerd>(options, ReadKernels(info[1]).herd, draw));
}

Napi::Value CreateSwarm(const Napi::CallbackInfo& info) {
  return OptimizerHandle::Wrap(
      info.Env(), std::make_shared<ParticleSwarm>(ReadSwarmSize(info[0]), ReadCount(Field(info[0], "seed"))));
}

Napi::Value CreateStrategy(const Napi::CallbackInfo& info) {
  const Napi::Value value = info[0];
  return OptimizerHandle::Wrap(info.Env(), std::make_shared<EvolutionStrategy>(EvolutionStrategyOptions{
                                               .start = ReadDoubles(Field(value, "start")),
                                               .steps = ReadDoubles(Field(value, "steps")),
                                               .population = ReadCount(Field(value, "population")),
                                               .seed = ReadCount(Field(value, "seed")),
                                           }));
}

Napi::Value Ask(const Napi::CallbackInfo& info) {
  return DoublesToJs(info.Env(), OptimizerHandle::Unwrap(info[0])->Ask());
}

Napi::Value Tell(const Napi::CallbackInfo& info) {
  const std::shared_ptr<Optimizer> optimizer = OptimizerHandle::Unwrap(info[0]);
  optimizer->Tell(ReadDoubles(info[1]));
  return Napi::Number::New(info.Env(), static_cast<double>(optimizer->Generation()));
}

Napi::Value MeasureOptimizerKernels(const Napi::CallbackInfo& info) {
  const KernelRates rates = MeasureKernelRates(ReadCount(info[0]), ReadCount(info[1]), ReadKernels(info[2]));
  auto result = Napi::Object::New(info.Env());
  result.Set("redraw", rates.redraw);
  result.Set("blend", rates.blend);
  result.Set("neighbours", rates.neighbours);
  result.Set("advance", rates.advance);
  return result;
}

}  // namespace

void ExportSearch(Napi::Env env, Napi::Object exports) {
  exports.Set("createGenetic", Napi::Function::New(env, CreateGenetic));
  exports.Set("createHerd", Napi::Function::New(env, CreateHerd));
  exports.Set("createSwarm", Napi::Function::New(env, CreateSwarm));
  exports.Set("createStrategy", Napi::Function::New(env, CreateStrategy));
  exports.Set("ask", Napi::Function::New(env, Ask));
  exports.Set("tell", Napi::Function::New(env, Tell));
  exports.Set("measureOptimizerKernels", Napi::Function::New(env, MeasureOptimizerKernels));
  exports.Set("releaseOptimizer", Napi::Function::New(env, OptimizerHandle::Release));
}

}  // namespace krillcast
