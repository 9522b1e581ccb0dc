#include "paths/history.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace krillcast::paths {

History::History(const Series& series, KnownEffects effects) : series_(&series), effects_(std::move(effects)) {
  if (std::ranges::any_of(effects_.inputs, &KnownEffect::Matters)) {
    adjusted_ = series.values;
    for (std::size_t row = 0; row < rows(); ++row) {
      const double effect = effects_.At(series, row);
      adjusted_[row] = effects_.is_relative ? adjusted_[row] / effect : adjusted_[row] - effect;
    }
  }
  while (start_ < rows() && !IsPresent(values()[start_])) ++start_;
  while (first_negative_ < rows() && !std::isless(series.values[first_negative_], 0)) ++first_negative_;
}

double History::Restored(double value, std::size_t row) const {
  const double effect = effects_.At(*series_, row);
  return effects_.is_relative ? value * effect : value + effect;
}

double History::Bounded(double forecast, std::size_t origin) const {
  constexpr double kLargest = std::numeric_limits<double>::max();
  return std::fmin(std::fmax(forecast, first_negative_ < origin ? -kLargest : 0), kLargest);
}

}  // namespace krillcast::paths
