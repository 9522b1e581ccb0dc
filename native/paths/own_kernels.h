#pragma once
// Two least-squares SVRs on a series' own past, which read its known inputs as they are.
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "paths/kernel_fit.h"
#include "paths/own_past.h"

namespace krillcast::paths {

enum class KernelRows : std::uint8_t {
  kPaths,  // A row for each origin and an output for each step, which reaches far back.
  kSteps,  // A row for each step, so that all steps share what an input does. It reads the recent past.
};

// From origins that are `stride` rows apart, back from `end`, and whose outcomes lie before it. Null if too few do.
std::shared_ptr<const Predictor> FitOwnKernel(KernelRows kind, const OwnPast& past, std::size_t end, std::size_t stride,
                                              double penalty, const Machine& machine);

// A path for each origin, in the series' units.
Rows RunOwnKernel(KernelRows kind, const Predictor& kernel, const OwnPast& past, std::span<const std::size_t> origins,
                  const StopFlag& stop);

}  // namespace krillcast::paths
