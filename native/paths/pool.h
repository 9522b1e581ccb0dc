#pragma once
// One least-squares SVR over windows of many series, which learns how their local forecasts go wrong.
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "paths/kernel_fit.h"
#include "paths/local.h"
#include "paths/spread.h"

namespace krillcast::paths {

struct Pool {
  std::size_t lags{};                       // As LagsOf gives them for the series that it serves.
  double weight{};                          // Of the correction. It grows with the evidence.
  std::shared_ptr<const Predictor> kernel;  // Null if there was too little to learn from.

  // Moves the trends of the paths.
  void Correct(std::span<LocalPath> paths, const StopFlag& stop) const;
};

struct PoolSettings {
  std::size_t steps{};
  Members members;
  std::uint64_t seed{};
  bool needs_errors{};
};

struct PoolFit {
  Pool pool;
  PastErrors errors;  // With needs_errors: of each window, when the kernel is fitted without it.
};

// The histories must agree in LagsOf. Each window's forecast is made from the rows before it alone.
PoolFit FitPool(std::span<const History* const> histories, const PoolSettings& settings, const Machine& machine);

}  // namespace krillcast::paths
