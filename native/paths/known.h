#pragma once
// The effect of inputs that are known ahead, by regression. It is taken out of a series as a season is.
#include <cstddef>
#include <vector>

#include "paths/series.h"

namespace krillcast::paths {

// Two lines that meet at the input's median, so that both heat and cold can raise a load.
struct KnownEffect {
  double centre{};
  double slope{};
  double bend{};
  double spread{};  // The input's standard deviation.

  [[nodiscard]] bool Matters() const { return slope != 0 || bend != 0; }
  // 0 for an input that is absent.
  [[nodiscard]] double At(double input) const;
};

struct KnownEffects {
  bool is_relative{};  // Their sum is the logarithm of a factor.
  std::vector<KnownEffect> inputs;

  // The factor, or else the amount, by which they move this row.
  [[nodiscard]] double At(const Series& series, std::size_t row) const;
};

// An input keeps an effect only if chance would seldom give one as large.
KnownEffects FitKnownEffects(const Series& series);

}  // namespace krillcast::paths
