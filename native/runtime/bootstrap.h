#pragma once
#include <cstddef>
#include <cstdint>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"

namespace krillcast {

// The stationary bootstrap (Politis and Romano, 1994): runs of rows of geometric length, wrapping round.
class StationaryBootstrap {
 public:
  StationaryBootstrap(const Matrix& values, double mean_block);

  // The columns' means in each of `draws` resamples, draw after draw. All columns share a resample's rows.
  [[nodiscard]] std::vector<double> Means(std::size_t draws, std::uint64_t seed, const StopFlag& stop) const;

 private:
  [[nodiscard]] std::size_t LengthAt(double uniform) const;

  Matrix totals_;  // Column t sums the first t rows, over two laps, so that any run is one subtraction.
  std::size_t rows_;
  double log_going_on_;
  // For equal slices of [0, 1), the length that the whole slice gives, or 0. It saves a logarithm for most runs.
  std::vector<std::size_t> lengths_;
};

}  // namespace krillcast
