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
  Matrix totals_;  // Column t sums the first t rows, over two laps, so that any run is one subtraction.
  std::size_t rows_;
  double mean_block_;
};

}  // namespace krillcast
