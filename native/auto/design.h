#pragma once
// All that `auto` fits before its SVRs: the base, the summary of the other columns and the inputs' scales.
#include <cstddef>
#include <vector>

#include "auto/other_columns.h"

namespace krillcast::automatic {

struct DesignData {
  Target target;
  std::vector<OtherColumn> columns;
  // How many of the base's lags and means the SVRs read too.
  std::size_t own_lags{};
  std::size_t own_means{};
};

struct Design {
  Base base;
  Summary summary;
  std::vector<Scale> scales;
};

// A design on every row, and but for the surprises on the row after the series.
struct DesignRun {
  Column forecasts;
  Column volatility;
  Column surprises;  // The base's errors, in volatilities.
  std::size_t input_count{};
  Column inputs;  // Of the SVRs, standardised, for one row after another.
  // What the lags, the means and the season each add to the forecasts.
  Columns parts;
};

struct DesignFit {
  Design design;
  DesignRun run;
};

DesignFit FitDesign(const DesignData& data, const FittingRows& sample, const SummarySize& size, const StopFlag& stop);

DesignRun RunDesign(const DesignData& data, const Design& design, const StopFlag& stop);

}  // namespace krillcast::automatic
