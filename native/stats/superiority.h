#pragma once
#include <cstddef>
#include <span>
#include <vector>

#include "runtime/stop_flag.h"
#include "stats/draws.h"

namespace krillcast {

struct SuperiorityOptions {
  // How many of the lists of losses, from the first on, are benchmarks. The rest are models.
  std::size_t benchmarks{};
  bool studentised{};
  double mean_block{};
  std::vector<DrawShare> shares;
};

// All models against one benchmark.
struct Superiority {
  // By model: the mean of the benchmark's loss less its own, and the standard error of that mean.
  std::vector<double> gains;
  std::vector<double> errors;
  // The best model's statistic in each draw, in rising order, under Hansen's three null distributions.
  std::vector<double> lower;
  std::vector<double> consistent;
  std::vector<double> upper;
};

// Hansen's (2005) test of superior predictive ability, for each benchmark. One set of draws serves them all.
std::vector<Superiority> TestSuperiority(std::span<const std::vector<double>> losses, const SuperiorityOptions& options,
                                         const StopFlag& stop);

}  // namespace krillcast
