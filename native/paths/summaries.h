#pragma once
// Summaries of the values that are present. Each is 0 if there are none, unless it says otherwise.
#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "paths/series.h"

namespace krillcast::paths {

// The power of two that brings the largest value near 1, so that no square overflows. 1 for zeros.
inline double UnitOf(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = IsPresent(value) ? std::max(largest, std::abs(value)) : largest;
  return largest > 0 ? std::ldexp(1.0, std::ilogb(largest)) : 1;
}

// Absent values pass.
inline bool ArePositive(std::span<const double> values) {
  return std::ranges::none_of(values, [](double value) { return value <= 0; });
}

inline std::vector<double> LogsOf(std::span<const double> values) {
  std::vector<double> logs(values.begin(), values.end());
  for (double& value : logs) value = std::log(value);
  return logs;
}

inline double Mean(std::span<const double> values) {
  double sum = 0;
  double count = 0;
  for (const double value : values) {
    sum += IsPresent(value) ? value : 0;
    count += IsPresent(value) ? 1 : 0;
  }
  return sum / std::max(count, 1.0);
}

inline double Deviation(std::span<const double> values) {
  const double unit = UnitOf(values);
  std::vector<double> scaled(values.begin(), values.end());
  for (double& value : scaled) value /= unit;
  const double mean = Mean(scaled);
  for (double& value : scaled) value = (value - mean) * (value - mean);
  return unit * std::sqrt(Mean(scaled));
}

// The mean absolute difference of this order.
inline double MeanChange(std::span<const double> values, std::size_t order) {
  std::vector<double> changes;
  changes.reserve(values.size());
  for (std::size_t row = order; row < values.size(); ++row) {
    changes.push_back(std::abs(values[row] - values[row - 1] - (order == 2 ? values[row - 1] - values[row - 2] : 0)));
  }
  return Mean(changes);
}

inline double Median(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !IsPresent(value); });
  if (values.empty()) return 0;
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace krillcast::paths
