#pragma once
// For kernels.cpp only. Everything is static, so that no code is shared between instruction sets.
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace krillcast::simd {

#if defined(__AVX512F__)
constexpr std::size_t kVectorBytes = 64;
#elif defined(__AVX2__)
constexpr std::size_t kVectorBytes = 32;
#else
constexpr std::size_t kVectorBytes = 16;
#endif

template <class T>
constexpr std::size_t kLanes = kVectorBytes / sizeof(T);

template <class T, std::size_t kCount>
struct VectorOf {
  using Type [[gnu::vector_size(kCount * sizeof(T))]] = T;
};

template <class T, std::size_t kCount = kLanes<T>>
using Vector = typename VectorOf<T, kCount>::Type;

template <class Real>
using IntegerLike = std::conditional_t<sizeof(Real) == 4, std::int32_t, std::int64_t>;

template <class T, std::size_t kCount = kLanes<T>>
static Vector<T, kCount> Load(const T* from) {
  Vector<T, kCount> vector;
  __builtin_memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class T>
static void Store(Vector<T> vector, T* to) {
  __builtin_memcpy(to, &vector, sizeof vector);
}

template <class T>
static Vector<T> Splat(T value) {
  return value - Vector<T>{};
}

template <class T>
static Vector<T> LaneNumbers() {
  Vector<T> numbers{};
  for (std::size_t lane = 0; lane < kLanes<T>; ++lane) numbers[lane] = static_cast<T>(lane);
  return numbers;
}

// Both give `b` when `a` is NaN.
template <class V>
static V Max(V a, V b) {
  return a > b ? a : b;
}

template <class V>
static V Min(V a, V b) {
  return a < b ? a : b;
}

// Lane i of the result is lane kPick[i] of a and b laid end to end.
template <class Real, std::size_t... kPick>
static Vector<Real> Shuffle(Vector<Real> a, Vector<Real> b) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, kPick...);
#else
  return __builtin_shuffle(a, b, Vector<IntegerLike<Real>>{kPick...});
#endif
}

template <class Real, std::size_t kFirst, std::size_t... kLane>
static Vector<Real> Interleave(Vector<Real> a, Vector<Real> b, std::index_sequence<kLane...> /*lanes*/) {
  return Shuffle<Real, (kFirst + kLane / 2 + kLane % 2 * kLanes<Real>)...>(a, b);
}

template <class Real, std::size_t kDistance, std::size_t... kLane>
static Vector<Real> SwapLanes(Vector<Real> vector, std::index_sequence<kLane...> /*lanes*/) {
  return Shuffle<Real, (kLane ^ kDistance)...>(vector, vector);
}

// Every lane of the result holds the largest lane.
template <class Real, std::size_t kDistance = kLanes<Real> / 2>
static Vector<Real> MaxOfLanes(Vector<Real> vector) {
  vector = Max(vector, SwapLanes<Real, kDistance>(vector, std::make_index_sequence<kLanes<Real>>{}));
  if constexpr (kDistance > 1) return MaxOfLanes<Real, kDistance / 2>(vector);
  return vector;
}

template <class Real>
static Real MinOfLanes(Vector<Real> vector) {
  return -MaxOfLanes<Real>(-vector)[0];
}

// Copies a square block of one vector per row, transposed.
template <class Real>
static void TransposeBlock(const Real* from, Real* to, std::size_t stride) {
  constexpr std::size_t kSide = kLanes<Real>;
  constexpr auto kAllLanes = std::make_index_sequence<kSide>{};
  Vector<Real> rows[kSide];
#pragma GCC unroll 16
  for (std::size_t i = 0; i < kSide; ++i) rows[i] = Load(from + i * stride);
#pragma GCC unroll 4
  for (std::size_t round = 1; round < kSide; round *= 2) {
    Vector<Real> mixed[kSide];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kSide / 2; ++i) {
      mixed[2 * i] = Interleave<Real, 0>(rows[i], rows[i + kSide / 2], kAllLanes);
      mixed[2 * i + 1] = Interleave<Real, kSide / 2>(rows[i], rows[i + kSide / 2], kAllLanes);
    }
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kSide; ++i) rows[i] = mixed[i];
  }
#pragma GCC unroll 16
  for (std::size_t i = 0; i < kSide; ++i) Store(rows[i], to + i * stride);
}

}  // namespace krillcast::simd
