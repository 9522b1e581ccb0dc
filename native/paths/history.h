#pragma once
#include <cstddef>
#include <vector>

#include "paths/known.h"
#include "paths/series.h"

namespace krillcast::paths {

// A series with the effects of its known inputs taken out.
class History {
 public:
  // `series` must outlive it.
  History(const Series& series, KnownEffects effects);

  [[nodiscard]] const Series& series() const { return *series_; }
  [[nodiscard]] const KnownEffects& effects() const { return effects_; }
  [[nodiscard]] const std::vector<double>& values() const { return adjusted_.empty() ? series_->values : adjusted_; }
  [[nodiscard]] std::size_t rows() const { return series_->values.size(); }
  // The first row that is present, or rows().
  [[nodiscard]] std::size_t start() const { return start_; }
  // Puts the effects back into a value of this row.
  [[nodiscard]] double Restored(double value, std::size_t row) const;
  // Keeps a forecast finite, and at 0 or above unless a value before the origin was negative.
  [[nodiscard]] double Bounded(double forecast, std::size_t origin) const;

 private:
  const Series* series_;
  KnownEffects effects_;
  std::vector<double> adjusted_;
  std::size_t start_ = 0;
  std::size_t first_negative_ = 0;
};

}  // namespace krillcast::paths
