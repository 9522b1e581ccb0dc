#pragma once
#include <napi.h>

#include "svm/predictor.h"

namespace krillcast {

KernelType ReadKernelType(Napi::Value value);
KernelFunction ReadKernel(Napi::Value value);
KernelExpansion ReadExpansion(Napi::Value value);
// The values alone, row by row.
Napi::Value RowMajorToJs(Napi::Env env, const Matrix& matrix);

}  // namespace krillcast
