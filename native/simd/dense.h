#pragma once
// The blocks of a Cholesky factorisation, in the register tile of the kernel matrix.
#include "simd/dense_kernels.h"
#include "simd/gram.h"

namespace krillcast::simd {

template <class Real, std::size_t kLineStep>
KRILLCAST_INLINE static void AddTile(const Real* left, std::size_t depth_step, const Real* right, std::size_t depth,
                                     Real sign, Real* out) {
  Vector<Real> sums[kTileRows][kTileVectors] = {};
  do {
    Vector<Real> line[kTileVectors];
    KRILLCAST_UNROLL
    for (std::size_t v = 0; v < kTileVectors; ++v) line[v] = Load(right + v * kLanes<Real>);
    KRILLCAST_UNROLL
    for (std::size_t r = 0; r < kTileRows; ++r) {
      const Vector<Real> factor = Splat(left[r * kLineStep]);
      KRILLCAST_UNROLL
      for (std::size_t v = 0; v < kTileVectors; ++v) sums[r][v] = MultiplyAdd(factor, line[v], sums[r][v]);
    }
    left += depth_step;
    right += kPanelRows<Real>;
  } while (--depth > 0);
  KRILLCAST_UNROLL
  for (std::size_t r = 0; r < kTileRows; ++r) {
    KRILLCAST_UNROLL
    for (std::size_t v = 0; v < kTileVectors; ++v) {
      Real* to = out + r * kPanelRows<Real> + v * kLanes<Real>;
      Store(MultiplyAdd(Splat(sign), sums[r][v], Load(to)), to);
    }
  }
}

template <class Real, std::size_t kLineStep>
static void AddProducts(const Product<Real>& product, Real sign, Real* out) {
  // So many lines of both sides stay in the nearest cache while the tiles go by.
  constexpr std::size_t kDepth = 64;
  const Product<Real> p = product;
  for (std::size_t k = 0; k < p.depth; k += kDepth) {
    const std::size_t depth = p.depth - k < kDepth ? p.depth - k : kDepth;
    for (std::size_t r = 0; r < p.lines; r += kTileRows) {
      for (std::size_t lane = 0; lane < kPanelRows<Real>; lane += kTileColumns<Real>) {
        AddTile<Real, kLineStep>(p.left + r * kLineStep + k * p.depth_step, p.depth_step,
                                 p.right + k * kPanelRows<Real> + lane, depth, sign, out + r * kPanelRows<Real> + lane);
      }
    }
  }
}

// Line `own` less lines `first` to `end`, each times its factor, all times `scale`. What is negligible becomes 0, so
// that no later product is a slow denormal number.
template <class Real>
KRILLCAST_INLINE static void Eliminate(Real* block, std::size_t own, std::size_t first, std::size_t end,
                                       const Real* factors, std::size_t step, Real scale) {
  constexpr auto kNegligible = static_cast<Real>(sizeof(Real) == 4 ? 0x1p-60 : 0x1p-500);
  for (std::size_t lane = 0; lane < kPanelRows<Real>; lane += kTileColumns<Real>) {
    Real* to = block + own * kPanelRows<Real> + lane;
    Vector<Real> line[kTileVectors];
    KRILLCAST_UNROLL
    for (std::size_t v = 0; v < kTileVectors; ++v) line[v] = Load(to + v * kLanes<Real>);
    for (std::size_t k = first; k < end; ++k) {
      const Vector<Real> factor = Splat(-factors[k * step]);
      KRILLCAST_UNROLL
      for (std::size_t v = 0; v < kTileVectors; ++v)
        line[v] = MultiplyAdd(factor, Load(block + k * kPanelRows<Real> + lane + v * kLanes<Real>), line[v]);
    }
    KRILLCAST_UNROLL
    for (std::size_t v = 0; v < kTileVectors; ++v) {
      const Vector<Real> scaled = line[v] * scale;
      Store(Magnitude<Real>(scaled) < kNegligible ? Vector<Real>{} : scaled, to + v * kLanes<Real>);
    }
  }
}

template <class Real>
static bool FactorBlock(Real* block, const Real* least) {
  constexpr std::size_t kSide = kPanelRows<Real>;
  for (std::size_t c = 0; c < kSide; ++c) {
    Real* column = block + c * kSide;
    Eliminate<Real>(block, c, 0, c, block + c, kSide, 1);
    if (!(column[c] > least[c])) return false;
    const auto scale = static_cast<Real>(1 / ::sqrt(static_cast<double>(column[c])));
    for (std::size_t r = 0; r < kSide; ++r) column[r] = r < c ? 0 : column[r] * scale;
  }
  return true;
}

template <class Real>
static void SolveForward(const Real* l, Real* block) {
  constexpr std::size_t kSide = kPanelRows<Real>;
  for (std::size_t first = 0; first < kSide; first += kRowBatch) {
    AddProducts<Real, 1>({l + first, kSide, kRowBatch, block, first}, -1, block + first * kSide);
    for (std::size_t c = first; c < first + kRowBatch; ++c)
      Eliminate(block, c, first, c, l + c, kSide, 1 / l[c * kSide + c]);
  }
}

template <class Real>
static void SolveBackward(const Real* l, Real* block) {
  constexpr std::size_t kSide = kPanelRows<Real>;
  for (std::size_t c = kSide; c-- > 0;) Eliminate(block, c, c + 1, kSide, l + c * kSide, 1, 1 / l[c * kSide + c]);
}

// A kernel value's derivative by a feature is this times the feature's difference, or for the product kernel its sign.
template <class Real, KernelType kType>
KRILLCAST_INLINE static Vector<Real> Slope(Vector<Real> sum) {
  constexpr Real kLn2 = std::numbers::ln2_v<Real>;
  if constexpr (kType == KernelType::kProduct) {
    return -kLn2 * Exp2OfNegative<Real>(-sum);
  } else if constexpr (kType == KernelType::kRbf) {
    return -kLn2 * Exp2OfNegative<Real>(-sum / 2);
  } else if constexpr (kType == KernelType::kMatern) {
    return -kLn2 * kLn2 / 2 * Exp2OfNegative<Real>(-SquareRoot<Real>(sum / 2));
  } else {
    const Vector<Real> distance = SquareRoot<Real>(sum);
    return distance > static_cast<Real>(1e-9) ? -kLn2 * Exp2OfNegative<Real>(-distance) / distance : Vector<Real>{};
  }
}

template <class Real, KernelType kType>
static void PullAs(WeightedPairs<Real> pairs, Real* gradients) {
  constexpr std::size_t kSide = kPanelRows<Real>;
  constexpr KernelType kDistance = kType == KernelType::kProduct ? kType : KernelType::kLaplace;
  const std::size_t end = pairs.features * kSide;
  for (std::size_t lane = 0; lane < kSide; lane += kLanes<Real>) {
    for (std::size_t first = 0; first < kSide; first += kRowBatch) {
      const Real* others = pairs.others + first;
      Vector<Real> pulls[kRowBatch] = {};
      for (std::size_t at = 0; at < end; at += kSide) {
        const Vector<Real> own = Load(pairs.rows + at + lane);
        KRILLCAST_UNROLL
        for (std::size_t r = 0; r < kRowBatch; ++r)
          pulls[r] = AddFeature<Real, kDistance>(own, Splat(others[at + r]), pulls[r]);
      }
      KRILLCAST_UNROLL
      for (std::size_t r = 0; r < kRowBatch; ++r)
        pulls[r] = Slope<Real, kType>(pulls[r]) * Load(pairs.weights + (first + r) * kSide + lane);
      for (std::size_t at = 0; at < end; at += kSide) {
        const Vector<Real> own = Load(pairs.rows + at + lane);
        Vector<Real> sum = Load(gradients + at + lane);
        KRILLCAST_UNROLL
        for (std::size_t r = 0; r < kRowBatch; ++r) {
          const Vector<Real> gap = own - others[at + r];
          if constexpr (kType == KernelType::kProduct) {
            // The gap's sign, which is 0 for a tie.
            sum = MultiplyAdd(pulls[r], Max(Min(gap * static_cast<Real>(1e18), Splat<Real>(1)), Splat<Real>(-1)), sum);
          } else {
            sum = MultiplyAdd(pulls[r], gap, sum);
          }
        }
        Store(sum, gradients + at + lane);
      }
    }
  }
}

template <class Real>
static void Pull(const WeightedPairs<Real>& pairs, Real* gradients) {
  using enum KernelType;
  if (pairs.type == kProduct) return PullAs<Real, kProduct>(pairs, gradients);
  if (pairs.type == kLaplace) return PullAs<Real, kLaplace>(pairs, gradients);
  if (pairs.type == kRbf) return PullAs<Real, kRbf>(pairs, gradients);
  PullAs<Real, kMatern>(pairs, gradients);
}

}  // namespace krillcast::simd
