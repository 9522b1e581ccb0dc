#include <utility>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"
#include "models/formula.h"
#include "models/learner.h"
#include "models/network.h"
#include "models/pca.h"

namespace krillcast {
namespace {

LearnerShape ReadShape(Napi::Value value) {
  const auto type = ReadChoice<LearnerType>(Field(value, "type"), {{"lstar", LearnerType::kLstar},
                                                                   {"estar", LearnerType::kEstar},
                                                                   {"knn", LearnerType::kNeighbours},
                                                                   {"mlp", LearnerType::kMlp},
                                                                   {"rnn", LearnerType::kElman},
                                                                   {"mlp-sigmoid", LearnerType::kSigmoidMlp},
                                                                   {"rnn-sigmoid", LearnerType::kSigmoidElman},
                                                                   {"honn", LearnerType::kHigherOrder},
                                                                   {"psn", LearnerType::kPsiSigma},
                                                                   {"arbf-pso", LearnerType::kSwarmRbf},
                                                                   {"rbf", LearnerType::kGradientRbf},
                                                                   {"rbf-kmeans", LearnerType::kClusteredRbf},
                                                                   {"rbf-ga", LearnerType::kGeneticRbf},
                                                                   {"gp", LearnerType::kGp},
                                                                   {"gep", LearnerType::kGep}});
  return {type, ReadCount(Field(value, "inputs")), ReadCount(Field(value, "size"))};
}

std::pair<LearnerShape, Training> ReadLearnerSpec(Napi::Value value) {
  return {ReadShape(value),
          {.held_out = ReadCount(Field(value, "heldOut")),
           .population = ReadCount(Field(value, "population")),
           .rounds = ReadCount(Field(value, "rounds")),
           .learning_rate = ReadNumber(Field(value, "learningRate")),
           .momentum = ReadNumber(Field(value, "momentum")),
           .seed = ReadCount(Field(value, "seed"))}};
}

std::pair<LearnerShape, std::vector<double>> ReadLearner(Napi::Value value) {
  return {ReadShape(value), ReadDoubles(Field(value, "parameters"))};
}

Examples ReadExamples(Napi::Value value) {
  return {ReadMatrix(Field(value, "x")), ReadDoubles(Field(value, "y")), ReadCount(Field(value, "gap"))};
}

Napi::Value LearnedToJs(Napi::Env env, const Learned& learned) {
  auto result = Napi::Object::New(env);
  result.Set("parameters", DoublesToJs(env, learned.parameters));
  result.Set("score", learned.score);
  result.Set("history", DoublesToJs(env, learned.history));
  return result;
}

Napi::Value ComponentsToJs(Napi::Env env, const Eigensystem& system) {
  auto components = Napi::Array::New(env);
  for (std::uint32_t k = 0; k < system.values.size(); ++k) {
    auto component = Napi::Object::New(env);
    component.Set("variance", system.values[k]);
    component.Set("loadings", DoublesToJs(env, system.vectors.Column(k)));
    components.Set(k, component);
  }
  return components;
}

Napi::Value LearnAll(const Napi::CallbackInfo& info) {
  auto learn = [examples = ReadExamples(info[2])](const auto& spec, const StopFlag& stop) {
    return Learn(spec.first, spec.second, examples, stop);
  };
  return StartMap(info[0], ReadList(info[1], ReadLearnerSpec), std::move(learn), LearnedToJs);
}

Napi::Value ApplyAll(const Napi::CallbackInfo& info) {
  auto apply = [examples = ReadExamples(info[2]), first = ReadCount(info[3])](const auto& learner,
                                                                              const StopFlag& stop) {
    const StopScope scope(stop);
    return Apply(learner.first, learner.second, examples, first);
  };
  return StartMap(info[0], ReadList(info[1], ReadLearner), std::move(apply), DoublesToJs);
}

Napi::Value ApplyAtOnce(const Napi::CallbackInfo& info) {
  const Examples examples = ReadExamples(info[1]);
  const std::size_t first = ReadCount(info[2]);
  return ListToJs(info.Env(), ReadList(info[0], ReadLearner), [&](Napi::Env env, const auto& learner) {
    return DoublesToJs(env, Apply(learner.first, learner.second, examples, first));
  });
}

Napi::Value Recur(const Napi::CallbackInfo& info) {
  const auto [shape, weights] = ReadLearner(info[0]);
  std::vector<double> memory = ReadDoubles(info[2]);
  auto result = Napi::Object::New(info.Env());
  result.Set("outputs", DoublesToJs(info.Env(), ApplyNetwork(shape, weights, ReadMatrix(info[1]), memory)));
  result.Set("memory", DoublesToJs(info.Env(), memory));
  return result;
}

Napi::Value Describe(const Napi::CallbackInfo& info) {
  return Napi::String::New(info.Env(), DescribeFormula(ReadList(info[0], ReadNumber), ReadList(info[1], ReadString)));
}

Napi::Value FindComponents(const Napi::CallbackInfo& info) {
  return StartMap(info[0], std::vector{ReadMatrix(info[1])}, PrincipalComponents, ComponentsToJs);
}

}  // namespace

void ExportLearners(Napi::Env env, Napi::Object exports) {
  exports.Set("learn", Napi::Function::New(env, LearnAll));
  exports.Set("applyLearners", Napi::Function::New(env, ApplyAll));
  exports.Set("applyLearnersAtOnce", Napi::Function::New(env, ApplyAtOnce));
  exports.Set("recur", Napi::Function::New(env, Recur));
  exports.Set("describeFormula", Napi::Function::New(env, Describe));
  exports.Set("principalComponents", Napi::Function::New(env, FindComponents));
}

}  // namespace krillcast
