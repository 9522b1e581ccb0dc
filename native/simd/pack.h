#pragma once
// From columns of doubles to the panels that the tiles read.
#include "simd/kernels.h"
#include "simd/vector.h"

namespace krillcast::simd {

template <class Real>
static void PackPanel(const PackingSource& source, std::size_t first, Real* __restrict panel) {
  constexpr std::size_t kRows = kPanelRows<Real>;
  const std::size_t filled = source.count - first < kRows ? source.count - first : kRows;
  for (std::size_t feature = 0; feature < source.features; ++feature, panel += kRows) {
    const double* __restrict column = source.columns[feature];
    const double centre = source.centres[feature];
    const double scale = source.scales[feature];
    if (filled == kRows && source.rows == nullptr) {
      for (std::size_t i = 0; i < kRows; ++i) panel[i] = static_cast<Real>((column[first + i] - centre) * scale);
      continue;
    }
    for (std::size_t i = 0; i < kRows; ++i) panel[i] = 0;
    for (std::size_t i = 0; i < filled; ++i) {
      const std::size_t row = source.rows == nullptr ? first + i : source.rows[first + i];
      panel[i] = static_cast<Real>((column[row] - centre) * scale);
    }
  }
}

// A norm is summed as a tile sums a dot product, so that a row's distance from itself is exactly 0.
template <class Real>
static void Pack(const PackingSource& source, Real* values, Real* half_norms) {
  constexpr std::size_t kRows = kPanelRows<Real>;
  for (std::size_t first = 0; first < source.count; first += kRows) {
    Real* panel = values + first * source.features;
    PackPanel(source, first, panel);
    Vector<Real> norms[kRows / kLanes<Real>] = {};
    for (std::size_t feature = 0; feature < source.features; ++feature) {
      for (std::size_t v = 0; v < kRows / kLanes<Real>; ++v) {
        const Vector<Real> value = Load(panel + feature * kRows + v * kLanes<Real>);
        norms[v] = MultiplyAdd(value, value, norms[v]);
      }
    }
    for (std::size_t v = 0; v < kRows / kLanes<Real>; ++v) Store(norms[v] / 2, half_norms + first + v * kLanes<Real>);
  }
}

}  // namespace krillcast::simd
