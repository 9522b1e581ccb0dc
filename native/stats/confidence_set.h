#pragma once
#include <span>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"
#include "simd/kernels.h"
#include "stats/draws.h"

namespace krillcast {

struct ConfidenceSetOptions {
  // Compares pairs of models. Otherwise each is held against the average of those left.
  bool by_range{};
  double mean_block{};
  std::vector<DrawShare> shares;
};

// The model confidence set (Hansen, Lunde and Nason, 2011). Each model has a list of losses, and gets its p-value.
std::vector<double> ConfidenceSet(std::span<const std::vector<double>> losses, const ConfidenceSetOptions& options,
                                  const Kernels& kernels, const StopFlag& stop);

}  // namespace krillcast
