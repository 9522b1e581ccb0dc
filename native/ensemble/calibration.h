#pragma once
#include <span>
#include <vector>

#include "ensemble/scores.h"

namespace krillcast {

// The logit of an output is slope * decision value + its offset.
struct Calibration {
  double slope{};
  std::vector<double> offsets;
};

// The calibration of least log loss, with a slope of 0 or more. Each class counts as if it had one more row that is
// labelled evenly (Platt, 1999), so that classes which the values separate still get a finite slope.
Calibration Calibrate(const ScoredRows& rows, std::span<const double> values);

}  // namespace krillcast
