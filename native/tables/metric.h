#pragma once
// Learns how far apart rows are for a kernel: a scale and a warp for each column, and a mixing of the columns.
#include <cstddef>
#include <cstdint>
#include <vector>

#include "runtime/stop_flag.h"
#include "svm/least_squares.h"
#include "tables/input_map.h"
#include "tables/points.h"

namespace krillcast {

struct MetricSettings {
  KernelType kernel{};
  std::size_t pieces{};  // Of each warp.
  double reach{};        // Of a trend, as StartingWarp has it.
  // The prior deviations of the logarithm of a column's scale, of that of a piece's rise, and of what one column adds
  // to another. The last may be 0.
  double scaling{};
  double warping{};
  double mixing{};
  std::size_t steps{};
  std::size_t batch_rows{};
  std::vector<double> relevance;  // A first guess of each column's scale, beside the others'.
  std::uint64_t seed{};
};

struct Metric {
  InputMap map;
  LeastSquaresSettings machine;  // For the map's inputs, with a penalty of 1.
  Noise noise;
};

// The kernel of a width near 1 on the first `count` columns.
KernelFunction KernelOfMetric(KernelType type, std::size_t count);

// Takes steps of Adam (Kingma and Ba, 2015) up the posterior of a Gaussian process, each on one cell of near points.
// The targets must be centred.
Metric LearnMetric(const Points& points, const MetricSettings& settings, const Kernels& kernels, const StopFlag& stop);

}  // namespace krillcast
