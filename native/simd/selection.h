#pragma once
// The two passes of an SMO iteration.
#include "simd/kernels.h"
#include "simd/vector.h"

namespace krillcast::simd {

template <class Real>
constexpr auto kInfinity = static_cast<Real>(__builtin_inf());

// Row numbers ride along as Real, which is exact far beyond any matrix that fits in memory.
template <class Real>
struct RunningMax {
  Vector<Real> values;
  Vector<Real> rows;
};

template <class Real>
static void Offer(RunningMax<Real>& best, Vector<Real> values, Vector<Real> rows) {
  best.rows = values > best.values ? rows : best.rows;
  best.values = Max(values, best.values);
}

// Ties go to the first row, as in a plain loop.
template <class Real>
static std::size_t FirstRowWith(const RunningMax<Real>& best, Vector<Real> value) {
  return static_cast<std::size_t>(MinOfLanes<Real>(best.values == value ? best.rows : Splat(kInfinity<Real>)));
}

template <class Real, std::size_t kGroups>
static void UpdateGroups(ResidualUpdate<Real> update, const BoundMasks<Real>* group_masks, Extremes<Real>* out) {
  BoundMasks<Real> masks[kGroups];
  RunningMax<Real> highest[kGroups];
  Vector<Real> lowest[kGroups];
  for (std::size_t group = 0; group < kGroups; ++group) {
    masks[group] = group_masks[group];
    highest[group] = {Splat(-kInfinity<Real>), Vector<Real>{}};
    lowest[group] = Splat(kInfinity<Real>);
  }
  Vector<Real> rows = LaneNumbers<Real>();
  for (std::size_t i = 0; i < update.count; i += kLanes<Real>) {
    const Vector<Real> residuals =
        Load(update.residuals + i) - update.step * (Load(update.raised_row + i) - Load(update.lowered_row + i));
    Store(residuals, update.residuals + i);
#pragma GCC unroll 2
    for (std::size_t group = 0; group < kGroups; ++group) {
      Offer(highest[group], residuals + Load(masks[group].raise + i), rows);
      lowest[group] = Min(residuals + Load(masks[group].lower + i), lowest[group]);
    }
    rows += static_cast<Real>(kLanes<Real>);
  }
#pragma GCC unroll 2
  for (std::size_t group = 0; group < kGroups; ++group) {
    const Vector<Real> top = MaxOfLanes<Real>(highest[group].values);
    out[group] = {top[0], MinOfLanes<Real>(lowest[group]), FirstRowWith(highest[group], top)};
  }
}

template <class Real>
static void Update(const ResidualUpdate<Real>& update, const BoundMasks<Real>* masks, std::size_t groups,
                   Extremes<Real>* out) {
  (groups == 1 ? UpdateGroups<Real, 1> : UpdateGroups<Real, 2>)(update, masks, out);
}

template <class Real>
static std::size_t Partner(const PartnerSearch<Real>& search) {
  RunningMax<Real> best{};
  Vector<Real> rows = LaneNumbers<Real>();
  for (std::size_t i = 0; i < search.count; i += kLanes<Real>) {
    const Vector<Real> gap =
        Max(search.highest - (Load(search.residuals + i) + Load(search.lower + i)), Vector<Real>{});
    const Vector<Real> curvature = search.own_diagonal + Load(search.diagonal + i) - 2 * Load(search.kernel_row + i);
    Offer(best, gap * gap / Max(curvature, Splat(static_cast<Real>(kLeastCurvature))), rows);
    rows += static_cast<Real>(kLanes<Real>);
  }
  const Vector<Real> top = MaxOfLanes<Real>(best.values);
  return top[0] > 0 ? FirstRowWith(best, top) : search.count;
}

}  // namespace krillcast::simd
