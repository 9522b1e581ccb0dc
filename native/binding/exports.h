#pragma once
// lib/native/addon.ts gives the JavaScript signatures.
#include <napi.h>

namespace krillcast {

void ExportSvm(Napi::Env env, Napi::Object exports);
void ExportLeastSquares(Napi::Env env, Napi::Object exports);
void ExportTables(Napi::Env env, Napi::Object exports);
void ExportSearch(Napi::Env env, Napi::Object exports);
void ExportLinear(Napi::Env env, Napi::Object exports);
void ExportSmoothing(Napi::Env env, Napi::Object exports);
void ExportDesign(Napi::Env env, Napi::Object exports);
void ExportPaths(Napi::Env env, Napi::Object exports);
void ExportSom(Napi::Env env, Napi::Object exports);
void ExportStatistics(Napi::Env env, Napi::Object exports);
void ExportTrading(Napi::Env env, Napi::Object exports);
void ExportLearners(Napi::Env env, Napi::Object exports);
void ExportEnsemble(Napi::Env env, Napi::Object exports);
void ExportLock(Napi::Env env, Napi::Object exports);

}  // namespace krillcast
