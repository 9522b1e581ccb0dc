#pragma once
// Kernel values, a register tile at a time.
#include "simd/exp.h"
#include "simd/kernels.h"
#include "simd/lanes.h"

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
struct TileRows {
  const Real* features[kTileRows];
  Real half_norms[kTileRows];
};

template <class Real>
KRILLCAST_INLINE static TileRows<Real> AdjacentRows(const Panels<Real>& panels, std::size_t first) {
  TileRows<Real> rows;
  KRILLCAST_UNROLL
  for (std::size_t r = 0; r < kTileRows; ++r) {
    rows.features[r] = FirstFeature(panels, first) + r;
    rows.half_norms[r] = panels.half_norms[first + r];
  }
  return rows;
}

// The last row stands in for those beyond it.
template <class Real>
static std::size_t Clamped(const PickedRows<Real>& picked, std::size_t index) {
  return index < picked.count ? index : picked.count - 1;
}

template <class Real>
KRILLCAST_INLINE static TileRows<Real> ScatteredRows(const PickedRows<Real>& picked, std::size_t first) {
  TileRows<Real> rows;
  KRILLCAST_UNROLL
  for (std::size_t r = 0; r < kTileRows; ++r) {
    const std::size_t row = picked.rows[Clamped(picked, first + r)];
    rows.features[r] = FirstFeature(picked.panels, row);
    rows.half_norms[r] = picked.panels.half_norms[row];
  }
  return rows;
}

template <class Real>
static Vector<Real> Power(Vector<Real> base, int degree) {
  Vector<Real> power = base;
  for (int done = 1; done < degree; ++done) power *= base;
  return power;
}

// As with the RBF kernel, a NaN or an infinite distance gives 0.
template <class Real>
KRILLCAST_INLINE static Vector<Real> Matern(Vector<Real> square) {
  const Vector<Real> u = SquareRoot<Real>(Max(Min(square, Splat<Real>(1e6)), Vector<Real>{}));
  return MultiplyAdd(u, Splat(std::numbers::ln2_v<Real>), Splat<Real>(1)) * Exp2OfNegative<Real>(-u);
}

template <KernelType kType>
using KernelTag = std::integral_constant<KernelType, kType>;

// Calls `run` with the kernel's type as a constant. A linear kernel is a polynomial of degree 1.
template <class Run>
static void ForKernel(KernelType type, Run run) {
  using enum KernelType;
  if (type == kRbf) return run(KernelTag<kRbf>{});
  if (type == kMatern) return run(KernelTag<kMatern>{});
  if (type == kLaplace) return run(KernelTag<kLaplace>{});
  if (type == kProduct) return run(KernelTag<kProduct>{});
  run(KernelTag<kPolynomial>{});
}

// A kernel with a peak at distance 0 sums differences, since the root would magnify the rounding of a dot product.
template <class Real, KernelType kType>
KRILLCAST_INLINE static Vector<Real> AddFeature(Vector<Real> a, Vector<Real> b, Vector<Real> sum) {
  if constexpr (kType == KernelType::kLaplace) {
    return MultiplyAdd(a - b, a - b, sum);
  } else if constexpr (kType == KernelType::kProduct) {
    return sum + Magnitude<Real>(a - b);
  } else {
    return MultiplyAdd(a, b, sum);
  }
}

// Calls consume(r, v, values) with the kernel values of row r against the v-th vector of rows of `b`, counted
// from `column`.
template <class Real, KernelType kType, std::size_t kVectors = kTileVectors, class Consume>
KRILLCAST_INLINE static void ComputeTile(const TileRows<Real>& rows, const Panels<Real>& b, std::size_t column,
                                         KernelShape<Real> shape, Consume consume) {
  Vector<Real> dots[kTileRows][kVectors] = {};
  const Real* right = FirstFeature(b, column);
  const std::size_t end = b.features * kPanelRows<Real>;
  std::size_t at = 0;
  do {
    Vector<Real> columns[kVectors];
    KRILLCAST_UNROLL
    for (std::size_t v = 0; v < kVectors; ++v) columns[v] = Load(right + at + v * kLanes<Real>);
    KRILLCAST_UNROLL
    for (std::size_t r = 0; r < kTileRows; ++r) {
      const Vector<Real> left = Splat(rows.features[r][at]);
      KRILLCAST_UNROLL
      for (std::size_t v = 0; v < kVectors; ++v) dots[r][v] = AddFeature<Real, kType>(left, columns[v], dots[r][v]);
    }
    at += kPanelRows<Real>;
  } while (at < end);
  const Real* column_norms = b.half_norms + column;
  KRILLCAST_UNROLL
  for (std::size_t r = 0; r < kTileRows; ++r) {
    KRILLCAST_UNROLL
    for (std::size_t v = 0; v < kVectors; ++v) {
      if constexpr (kType == KernelType::kRbf) {
        consume(r, v, Exp2OfNegative<Real>(dots[r][v] - (Load(column_norms + v * kLanes<Real>) + rows.half_norms[r])));
      } else if constexpr (kType == KernelType::kMatern) {
        consume(r, v, Matern<Real>((Load(column_norms + v * kLanes<Real>) + rows.half_norms[r]) - dots[r][v]));
      } else if constexpr (kType == KernelType::kLaplace) {
        consume(r, v, Exp2OfNegative<Real>(-SquareRoot<Real>(dots[r][v])));
      } else if constexpr (kType == KernelType::kProduct) {
        consume(r, v, Exp2OfNegative<Real>(-dots[r][v]));
      } else {
        consume(r, v, Power<Real>(dots[r][v] + shape.offset, shape.degree));
      }
    }
  }
}

template <class Real, KernelType kType, std::size_t kVectors>
static void GramTile(const Panels<Real>& rows, KernelShape<Real> shape, std::size_t row, std::size_t column, Real* out,
                     std::size_t stride) {
  Real* corner = out + row * stride + column;
  ComputeTile<Real, kType, kVectors>(
      AdjacentRows(rows, row), rows, column, shape,
      [=](std::size_t r, std::size_t v, Vector<Real> k) { Store(k, corner + r * stride + v * kLanes<Real>); });
}

// One tile's width of columns, from the diagonal down.
template <class Real, KernelType kType>
static void GramStrip(const Panels<Real>& rows, KernelShape<Real> shape, std::size_t column, Real* out,
                      std::size_t stride) {
  constexpr std::size_t kWidth = kLanes<Real>;
  const std::size_t side = (rows.rows + kRowBlock<Real> - 1) / kRowBlock<Real> * kRowBlock<Real>;
  std::size_t mirrored = column;
  for (std::size_t row = column / kTileRows * kTileRows; row < side; row += kTileRows) {
    const std::size_t reach = row + kTileRows - column;
    if (reach > 2 * kWidth) {
      GramTile<Real, kType, 3>(rows, shape, row, column, out, stride);
    } else if (reach > kWidth) {
      GramTile<Real, kType, 2>(rows, shape, row, column, out, stride);
    } else {
      GramTile<Real, kType, 1>(rows, shape, row, column, out, stride);
    }
    for (; mirrored + kWidth <= row + kTileRows; mirrored += kWidth) {
      for (std::size_t left = column; left < mirrored && left < column + kTileColumns<Real>; left += kWidth) {
        TransposeBlock(out + mirrored * stride + left, out + left * stride + mirrored, stride);
      }
    }
  }
}

template <class Real>
static void Gram(const Panels<Real>& rows, const KernelShape<Real>& shape, std::size_t panel, Real* out,
                 std::size_t stride) {
  for (std::size_t column = 0; column < kPanelRows<Real>; column += kTileColumns<Real>) {
    ForKernel(shape.type, [&](auto type) {
      GramStrip<Real, decltype(type)::value>(rows, shape, panel * kPanelRows<Real> + column, out, stride);
    });
  }
}

template <class Real, KernelType kType>
static void RowsAs(const PickedRows<Real>& picked, Panels<Real> columns, KernelShape<Real> shape, Real* const* out) {
  const std::size_t width = (columns.rows + kPanelRows<Real> - 1) / kPanelRows<Real> * kPanelRows<Real>;
  for (std::size_t first = 0; first < picked.count; first += kTileRows) {
    const TileRows<Real> rows = ScatteredRows(picked, first);
    Real* targets[kTileRows];
    for (std::size_t r = 0; r < kTileRows; ++r) targets[r] = out[Clamped(picked, first + r)];
    for (std::size_t column = 0; column < width; column += kTileColumns<Real>) {
      ComputeTile<Real, kType>(rows, columns, column, shape, [&](std::size_t r, std::size_t v, Vector<Real> k) {
        Store(k, targets[r] + column + v * kLanes<Real>);
      });
    }
  }
}

template <class Real>
static void Rows(const PickedRows<Real>& picked, const Panels<Real>& columns, const KernelShape<Real>& shape,
                 Real* const* out) {
  ForKernel(shape.type, [&](auto type) { RowsAs<Real, decltype(type)::value>(picked, columns, shape, out); });
}

template <class Real, std::size_t kCount>
static void AccumulateSome(const Real* const* from, const double* weights, std::size_t width, double* sums) {
  const Real* rows[kCount];
  Vector<double> factors[kCount];
  for (std::size_t r = 0; r < kCount; ++r) {
    rows[r] = from[r];
    factors[r] = Splat(weights[r]);
  }
  for (std::size_t i = 0; i < width; i += kLanes<double>) {
    Vector<double> sum = Load(sums + i);
    KRILLCAST_UNROLL
    for (std::size_t r = 0; r < kCount; ++r) sum = MultiplyAdd(factors[r], LoadAsDoubles(rows[r] + i), sum);
    Store(sum, sums + i);
  }
}

template <class Real>
static void Accumulate(const Real* const* rows, const double* weights, std::size_t count, std::size_t width,
                       double* sums) {
  std::size_t r = 0;
  for (; r + kRowBatch <= count; r += kRowBatch) AccumulateSome<Real, kRowBatch>(rows + r, weights + r, width, sums);
  for (; r < count; ++r) AccumulateSome<Real, 1>(rows + r, weights + r, width, sums);
}

// Adds the share of a tile's rows to the sums of kVectors vectors of queries.
template <class Real, KernelType kType, std::size_t kVectors>
KRILLCAST_INLINE static void ExpandTile(const TileRows<Real>& rows, const Real* factors, const Panels<Real>& queries,
                                        std::size_t column, KernelShape<Real> shape, double* sums) {
  Vector<Real> partial[kVectors] = {};
  ComputeTile<Real, kType, kVectors>(rows, queries, column, shape, [&](std::size_t r, std::size_t v, Vector<Real> k) {
    partial[v] = MultiplyAdd(Splat(factors[r]), k, partial[v]);
  });
  Real lanes[kVectors * kLanes<Real>];
  for (std::size_t v = 0; v < kVectors; ++v) Store(partial[v], lanes + v * kLanes<Real>);
  for (std::size_t i = 0; i < kVectors * kLanes<Real>; i += kLanes<double>) {
    Store(Load(sums + column + i) + LoadAsDoubles(lanes + i), sums + column + i);
  }
}

// Finding a tile's scattered rows costs as much as a few features, so they serve all the queries at once.
template <class Real, KernelType kType>
static void ExpandAs(const PickedRows<Real>& supports, const double* coefficients, Panels<Real> queries,
                     KernelShape<Real> shape, double* sums) {
  for (std::size_t first = 0; first < supports.count; first += kTileRows) {
    const TileRows<Real> rows = ScatteredRows(supports, first);
    Real factors[kTileRows];
    for (std::size_t r = 0; r < kTileRows; ++r) {
      factors[r] = first + r < supports.count ? static_cast<Real>(coefficients[first + r]) : 0;
    }
    std::size_t column = 0;
    for (; column + kLanes<Real> < queries.rows; column += kTileColumns<Real>) {
      ExpandTile<Real, kType, kTileVectors>(rows, factors, queries, column, shape, sums);
    }
    // A live forecast and a local fit have a single query.
    if (column < queries.rows) ExpandTile<Real, kType, 1>(rows, factors, queries, column, shape, sums);
  }
}

template <class Real>
static void Expand(const PickedRows<Real>& supports, const double* coefficients, const Panels<Real>& queries,
                   const KernelShape<Real>& shape, double* sums) {
  ForKernel(shape.type,
            [&](auto type) { ExpandAs<Real, decltype(type)::value>(supports, coefficients, queries, shape, sums); });
}

// As many independent chains as a tile has, and no memory traffic.
static inline double MultiplyAdds(std::size_t rounds) {
  constexpr std::size_t kChains = kTileRows * kTileVectors;
  const Vector<float> half = Splat(0.5F);
  Vector<float> chains[kChains];
  for (std::size_t c = 0; c < kChains; ++c) chains[c] = LaneNumbers<float>() + static_cast<float>(c + 2);
  for (std::size_t round = 0; round < rounds; ++round) {
    KRILLCAST_UNROLL
    for (auto& chain : chains) chain = MultiplyAdd(chain, half, half);
  }
  Vector<float> total{};
  for (const auto& chain : chains) total += chain;
  // Every chain has settled at 1. Counting them so keeps the compiler from dropping any.
  return static_cast<double>(rounds) * kLanes<float> * Lane<float>(MaxOfLanes<float>(total), 0);
}

}  // namespace krillcast::simd
