#pragma once
// The linear base of `auto`: ridge regressions on the target's own past, averaged by how likely each makes the data.
#include <cstddef>
#include <vector>

#include "auto/regressors.h"
#include "runtime/stop_flag.h"

namespace krillcast::automatic {

// Rows to fit on, in order.
struct FittingRows {
  std::vector<std::size_t> rows;
  Column recency;                    // The weight that each has for its age.
  std::vector<std::size_t> thinned;  // As many of them as an SVR is fitted on.
};

struct Base {
  Scaling scaling;
  Column coefficients;
  double typical_error{};
};

// A base on every row, in the units of its scale. All but the errors go on to the row after the series.
struct BaseRun {
  Regressors regressors;
  Column forecasts;
  Column errors;
  Column volatility;  // How large each error was expected to be.
};

Base FitBase(const Target& target, const FittingRows& sample, const StopFlag& stop);

BaseRun RunBase(const Target& target, const Base& base);

// Calm and recent rows count for more, and outliers for less.
Column RowWeights(const BaseRun& run, const FittingRows& sample);

// For fits that only prepare another.
Column MildPenalties(const Regressors& regressors);

}  // namespace krillcast::automatic
