#pragma once
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "runtime/random.h"

namespace krillcast {

// NaN ranks last.
inline bool IsBetter(double a, double b) { return a < b || (std::isnan(b) && !std::isnan(a)); }

// Picks a member with a chance in proportion to how far its loss lies below the worst finite one. When
// that gives nobody a chance, the best losses share the wheel equally.
class RouletteWheel {
 public:
  explicit RouletteWheel(std::span<const double> losses);
  std::size_t Spin(RandomStream& random) const;

 private:
  std::vector<double> cumulative_;
};

// The best of `size` members drawn at random.
std::size_t Tournament(std::span<const double> losses, std::size_t size, RandomStream& random);

}  // namespace krillcast
