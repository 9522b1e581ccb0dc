#pragma once
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/bootstrap.h"

namespace krillcast {

// Each share of the draws has its own stream, so that they do not depend on the threads.
struct DrawShare {
  std::size_t draws{};
  std::uint64_t seed{};
};

// The bootstrap gives the means of a resample less those of the sample.
struct CentredLosses {
  std::vector<double> means;
  StationaryBootstrap bootstrap;
};

// Each model has a list of losses.
CentredLosses CentreLosses(std::span<const std::vector<double>> losses, double mean_block);

}  // namespace krillcast
