#include "paths/own_past.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "paths/summaries.h"

namespace krillcast::paths {
namespace {

std::vector<double> Standardised(std::vector<double> values, std::size_t start, const Reading& reading) {
  for (std::size_t row = start; row < values.size(); ++row) {
    const double value = (values[row] - reading.centre) / reading.size;
    const std::size_t back = row >= start + reading.cycle ? reading.cycle : 1;
    const double guess = row == start ? 0 : values[row - back];
    values[row] = IsPresent(value) ? std::clamp(value, -1e100, 1e100) : guess;
  }
  return values;
}

}  // namespace

OwnPast::OwnPast(const History& history, const Reading& reading, std::size_t steps)
    : history_(&history), reading_(reading), steps_(steps) {
  Require(reading.cycle > 0 && reading.long_cycle >= reading.cycle, "the long cycle must hold the short one");
  adjusted_ = Standardised(history.values(), history.start(), reading);
  tamed_ = Standardised(history.series().values, history.start(), reading);
  for (double& value : tamed_) value = std::asinh(value);
  for (std::size_t input = 0; input < history.effects().inputs.size(); ++input) {
    const KnownEffect& effect = history.effects().inputs[input];
    if (!effect.Matters()) continue;
    std::vector<double>& column = known_.emplace_back(history.rows() + steps);
    for (std::size_t row = 0; row < column.size(); ++row) {
      const double value = (history.series().Known(input, row) - effect.centre) / effect.spread;
      column[row] = IsPresent(value) ? std::clamp(value, -30.0, 30.0) : 0;
    }
  }
}

std::size_t OwnPast::FirstOrigin() const { return history_->start() + LookBack(reading_); }

double OwnPast::Untamed(double value) const { return reading_.centre + reading_.size * std::sinh(value); }

Reading ReadingOf(const History& history) {
  const std::span<const double> values = std::span(history.series().values).subspan(history.start());
  Reading reading{1, 1, 0, 0};
  for (const std::size_t period : history.series().seasons) {
    // A year is no whole number of weeks, so the day a year ago says little of its own.
    if (4 * period > values.size() || period % reading.cycle != 0) continue;
    if (reading.cycle == 1) reading.cycle = period;
    reading.long_cycle = period;
  }
  if (reading.long_cycle == reading.cycle) {
    reading.long_cycle =
        reading.cycle * std::clamp<std::size_t>(values.size() / 8 / reading.cycle, 1, reading.cycle == 1 ? 12 : 4);
  }
  const std::span<const double> recent =
      values.last(std::min(values.size(), std::max<std::size_t>(3000, 6 * reading.long_cycle)));
  std::vector<double> distances(recent.begin(), recent.end());
  reading.centre = Median(distances);
  for (double& distance : distances) distance = std::abs(distance - reading.centre);
  // The mean stands in where most values are equal.
  const double mean = Mean(distances);
  reading.size = std::max(1.5 * Median(std::move(distances)), mean);
  return reading;
}

std::size_t LookBack(const Reading& reading) { return reading.long_cycle + reading.cycle + 2; }

}  // namespace krillcast::paths
