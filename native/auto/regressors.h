#pragma once
// The target's own past, as the linear base reads it.
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "auto/filters.h"

namespace krillcast::automatic {

// A series from the row at which its filters start, and how far back they look.
struct Target {
  Column values;
  Column outcomes;  // Of all rows but the last horizon - 1. Where an outcome sums its rows, it is their mean.
  std::size_t horizon{};
  std::size_t lags{};
  std::vector<std::size_t> spans;  // Of the trailing means.
  std::size_t period{};            // 0 without a season.
  std::size_t slot_count{};        // The months, weekdays or hours of a season.
  std::vector<std::size_t> slots;  // Each row's. Empty without a season.
};

// lib/models/auto/state.ts explains the fields.
struct Scaling {
  std::optional<Scale> anchor;
  Scale scale;
  std::optional<Scale> outcome_scale;
  bool reverts{};
  double furthest{};
};

enum class Role : std::uint8_t { kIntercept, kLag, kMean, kLevel, kSeasonalLag, kSlot };

struct Regressors {
  Column outcomes;  // What the base forecasts, standardised.
  Columns columns;  // They go on to the row after the series.
  std::vector<Role> roles;
  std::vector<double> costs;  // Each one's penalty, as a multiple of its role's.
};

Scaling ScalingOf(const Target& target, Rows rows);

Regressors RegressorsOf(const Target& target, const Scaling& scaling);

}  // namespace krillcast::automatic
