#pragma once
#include <napi.h>

#include <cstddef>
#include <functional>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "binding/convert.h"
#include "runtime/stop_flag.h"

namespace krillcast {

// createPool(threads, owner?). JavaScript threads that name the same owner and size get the same pool.
Napi::Value CreatePool(const Napi::CallbackInfo& info);

// Runs the tasks on `pool` and returns { done: Promise, stop(), completed() }. `collect` runs on the
// JavaScript thread and gives the promise its value; an exception in a task rejects it.
Napi::Value StartJob(Napi::Value pool, std::size_t tasks, std::function<void(std::size_t, const StopFlag&)> run,
                     std::function<Napi::Value(Napi::Env)> collect);

// A job that resolves to one converted result per input, in order.
template <class Input, class Compute, class Convert>
Napi::Value StartMap(Napi::Value pool, std::vector<Input> inputs, Compute compute, Convert convert) {
  using Result = std::invoke_result_t<Compute, const Input&, const StopFlag&>;
  const std::size_t count = inputs.size();
  auto results = std::make_shared<std::vector<Result>>(count);
  auto run = [results, inputs = std::move(inputs), compute = std::move(compute)](std::size_t i, const StopFlag& stop) {
    (*results)[i] = compute(inputs[i], stop);
  };
  // NOLINTNEXTLINE(*NewDeleteLeaks): the analyser loses track of a moved std::function.
  return StartJob(pool, count, std::move(run),
                  [results, convert](Napi::Env env) { return ListToJs(env, *results, convert); });
}

}  // namespace krillcast
