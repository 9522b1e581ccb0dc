#pragma once
// Kernel values, a register tile at a time.
#include "simd/exp.h"
#include "simd/kernels.h"
#include "simd/vector.h"

namespace krillcast::simd {

// The tile, its three column vectors and one broadcast must fit in the registers: 32 or 16.
#if defined(__AVX512F__) || defined(__aarch64__)
constexpr std::size_t kTileRows = 8;
#else
constexpr std::size_t kTileRows = 4;
#endif
constexpr std::size_t kTileVectors = 3;

template <class Real>
constexpr std::size_t kTileColumns = kTileVectors * kLanes<Real>;

template <class Real>
static const Real* FirstFeature(const Panels<Real>& panels, std::size_t row) {
  const std::size_t within = row % kPanelRows<Real>;
  return panels.values + (row - within) * panels.features + within;
}

template <class Real>
static Vector<Real> Power(Vector<Real> base, int degree) {
  Vector<Real> power = base;
  for (int done = 1; done < degree; ++done) power *= base;
  return power;
}

// Calls consume(r, v, values) with the kernel values of row `row + r` of `a` against the v-th vector of
// rows of `b`, counted from `column`.
template <class Real, bool kRadial, class Consume>
[[gnu::always_inline]] static inline void ComputeTile(const Panels<Real>& a, std::size_t row, const Panels<Real>& b,
                                                      std::size_t column, KernelShape<Real> shape, Consume consume) {
  Vector<Real> dots[kTileRows][kTileVectors] = {};
  const Real* left = FirstFeature(a, row);
  const Real* right = FirstFeature(b, column);
  for (std::size_t feature = 0; feature < a.features; ++feature) {
    Vector<Real> columns[kTileVectors];
#pragma GCC unroll 3
    for (std::size_t v = 0; v < kTileVectors; ++v) columns[v] = Load(right + v * kLanes<Real>);
#pragma GCC unroll 8
    for (std::size_t r = 0; r < kTileRows; ++r) {
#pragma GCC unroll 3
      for (std::size_t v = 0; v < kTileVectors; ++v) dots[r][v] += left[r] * columns[v];
    }
    left += kPanelRows<Real>;
    right += kPanelRows<Real>;
  }
  const Real* row_norms = a.half_norms + row;
  const Real* column_norms = b.half_norms + column;
#pragma GCC unroll 8
  for (std::size_t r = 0; r < kTileRows; ++r) {
#pragma GCC unroll 3
    for (std::size_t v = 0; v < kTileVectors; ++v) {
      if constexpr (kRadial) {
        consume(r, v, Exp2OfNegative<Real>(dots[r][v] - (Load(column_norms + v * kLanes<Real>) + row_norms[r])));
      } else {
        consume(r, v, Power<Real>(dots[r][v] + shape.offset, shape.degree));
      }
    }
  }
}

template <class Real, bool kRadial>
static void GramBlock(const Panels<Real>& rows, KernelShape<Real> shape, std::size_t top, std::size_t left, Real* out,
                      std::size_t side) {
  for (std::size_t column = left; column < left + kPanelRows<Real>; column += kTileColumns<Real>) {
    for (std::size_t row = top; row < top + kPanelRows<Real>; row += kTileRows) {
      Real* corner = out + row * side + column;
      ComputeTile<Real, kRadial>(rows, row, rows, column, shape, [=](std::size_t r, std::size_t v, Vector<Real> k) {
        Store(k, corner + r * side + v * kLanes<Real>);
      });
    }
  }
}

template <class Real>
static void MirrorBlock(std::size_t top, std::size_t left, Real* out, std::size_t side) {
  for (std::size_t column = left; column < left + kPanelRows<Real>; column += kLanes<Real>) {
    for (std::size_t row = top; row < top + kPanelRows<Real>; row += kLanes<Real>) {
      TransposeBlock(out + row * side + column, out + column * side + row, side);
    }
  }
}

template <class Real>
static void Gram(const Panels<Real>& rows, const KernelShape<Real>& shape, Real* out) {
  const std::size_t side = (rows.rows + kPanelRows<Real> - 1) / kPanelRows<Real> * kPanelRows<Real>;
  const auto block = shape.radial ? GramBlock<Real, true> : GramBlock<Real, false>;
  for (std::size_t top = 0; top < side; top += kPanelRows<Real>) {
    for (std::size_t left = 0; left <= top; left += kPanelRows<Real>) {
      block(rows, shape, top, left, out, side);
      if (left < top) MirrorBlock(top, left, out, side);
    }
  }
}

template <class Real>
static void Accumulate(const Real* row, double weight, std::size_t count, double* sums) {
  for (std::size_t i = 0; i < count; i += kLanes<double>) {
    const auto widened = __builtin_convertvector(Load<Real, kLanes<double>>(row + i), Vector<double>);
    Store(Load(sums + i) + weight * widened, sums + i);
  }
}

template <class Real, bool kRadial>
static void ExpandAs(const Panels<Real>& supports, const Real* coefficients, const Panels<Real>& queries,
                     KernelShape<Real> shape, double* sums) {
  for (std::size_t column = 0; column < queries.rows; column += kTileColumns<Real>) {
    for (std::size_t row = 0; row < supports.rows; row += kTileRows) {
      Vector<Real> partial[kTileVectors] = {};
      ComputeTile<Real, kRadial>(
          supports, row, queries, column, shape,
          [&](std::size_t r, std::size_t v, Vector<Real> k) { partial[v] += coefficients[row + r] * k; });
      Real lanes[kTileColumns<Real>];
      for (std::size_t v = 0; v < kTileVectors; ++v) Store(partial[v], lanes + v * kLanes<Real>);
      Accumulate(lanes, 1.0, kTileColumns<Real>, sums + column);
    }
  }
}

template <class Real>
static void Expand(const Panels<Real>& supports, const Real* coefficients, const Panels<Real>& queries,
                   const KernelShape<Real>& shape, double* sums) {
  (shape.radial ? ExpandAs<Real, true> : ExpandAs<Real, false>)(supports, coefficients, queries, shape, sums);
}

}  // namespace krillcast::simd
