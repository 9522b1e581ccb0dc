#include <utility>

#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/job.h"
#include "stats/overfitting.h"
#include "trading/positions.h"

namespace krillcast {
namespace {

TradingTerms ReadTradingTerms(Napi::Value value) {
  return {.returns = ReadDoubles(Field(value, "returns")),
          .side_costs = ReadDoubles(Field(value, "sideCosts")),
          .sizes = ReadDoubles(Field(value, "sizes")),
          .holding_cost = ReadNumber(Field(value, "holdingCost")),
          .leverage = ReadNumber(Field(value, "leverage")),
          .cap = ReadNumber(Field(value, "cap")),
          .long_only = Field(value, "longOnly").ToBoolean().Value(),
          .delay = ReadCount(Field(value, "delay")),
          .rebalance_every = ReadCount(Field(value, "rebalanceEvery")),
          .horizon = ReadCount(Field(value, "horizon"))};
}

Napi::Value ScoreCandidates(const Napi::CallbackInfo& info) {
  const TradingTerms terms = ReadTradingTerms(info[1]);
  const std::size_t blocks = ReadCount(info[2]);
  // No JavaScript runs from here on, so the positions need no copy.
  Require(info[0].IsTypedArray() && info[0].As<Napi::TypedArray>().TypedArrayType() == napi_float64_array,
          "the positions must be a Float64Array");
  const auto wanted = info[0].As<Napi::Float64Array>();
  const TradingScores scores = ScorePositions({wanted.Data(), wanted.ElementLength()}, terms, blocks);
  const Napi::Env env = info.Env();
  auto object = Napi::Object::New(env);
  object.Set("means", DoublesToJs(env, scores.means));
  object.Set("deviations", DoublesToJs(env, scores.deviations));
  object.Set("downsides", DoublesToJs(env, scores.downsides));
  object.Set("blockSums", DoublesToJs(env, scores.block_sums));
  return object;
}

Napi::Value SumBlocks(const Napi::CallbackInfo& info) {
  std::vector<double> sums;
  AppendBlockSums(ReadDoubles(info[0]), ReadCount(info[1]), sums);
  return DoublesToJs(info.Env(), sums);
}

Napi::Value OverfittingToJs(Napi::Env env, const Overfitting& result) {
  auto object = Napi::Object::New(env);
  object.Set("logits", DoublesToJs(env, result.logits));
  object.Set("losses", static_cast<double>(result.losses));
  return object;
}

Napi::Value FindOverfitting(const Napi::CallbackInfo& info) {
  auto find = [sums = ReadDoubles(info[1])](std::size_t blocks, const StopFlag& stop) {
    return CrossValidateSymmetrically(sums, blocks, stop);
  };
  return StartMap(info[0], std::vector{ReadCount(info[2])}, std::move(find), OverfittingToJs);
}

}  // namespace

void ExportTrading(Napi::Env env, Napi::Object exports) {
  exports.Set("scorePositions", Napi::Function::New(env, ScoreCandidates));
  exports.Set("blockSums", Napi::Function::New(env, SumBlocks));
  exports.Set("overfitting", Napi::Function::New(env, FindOverfitting));
}

}  // namespace krillcast
