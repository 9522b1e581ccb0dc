#include <napi.h>

#include <string>

#include "binding/exports.h"
#include "binding/job.h"
#include "simd/dispatch.h"

#ifdef _WIN32
#include <windows.h>
#endif

namespace {

// The pool's threads may outlive the worker thread that loaded the addon. On Linux a linker flag does this.
void StayLoaded() {
#ifdef _WIN32
  HMODULE own = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<LPCWSTR>(&StayLoaded), &own);
#endif
}

Napi::Value InstructionSets(const Napi::CallbackInfo& info) {
  auto names = Napi::Array::New(info.Env());
  for (const auto& set : krillcast::RunnableInstructionSets()) names.Set(names.Length(), std::string(set.name));
  return names;
}

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  StayLoaded();
  exports.Set("instructionSets", Napi::Function::New(env, InstructionSets));
  exports.Set("createPool", Napi::Function::New(env, krillcast::CreatePool));
  krillcast::ExportSvm(env, exports);
  krillcast::ExportLeastSquares(env, exports);
  krillcast::ExportTables(env, exports);
  krillcast::ExportSearch(env, exports);
  krillcast::ExportLinear(env, exports);
  krillcast::ExportSmoothing(env, exports);
  krillcast::ExportDesign(env, exports);
  krillcast::ExportLearners(env, exports);
  krillcast::ExportPaths(env, exports);
  krillcast::ExportSom(env, exports);
  krillcast::ExportStatistics(env, exports);
  krillcast::ExportTrading(env, exports);
  krillcast::ExportEnsemble(env, exports);
  krillcast::ExportLock(env, exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(krillcast, Init)
