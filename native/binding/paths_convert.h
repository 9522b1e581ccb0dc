#pragma once
// The fits of native/paths as lib/native/paths.ts stores them.
#include <napi.h>

#include "paths/walk.h"

namespace krillcast::paths {

Members ReadMembers(Napi::Value names);
Pool ReadPool(Napi::Value value, const Kernels& kernels);
Napi::Value PoolToJs(Napi::Env env, const Pool& pool);
OwnFit ReadOwnFit(Napi::Value value, const Kernels& kernels);
// Without the steps and the members, which the caller knows.
Napi::Value OwnFitToJs(Napi::Env env, const OwnFit& own);

}  // namespace krillcast::paths
