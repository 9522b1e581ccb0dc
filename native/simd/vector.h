#pragma once
// For kernels.cpp only. Everything is static, so that no code is shared between instruction sets.
// Without the vector extensions of GCC and Clang, a vector is one plain number.
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#if defined(__GNUC__) || defined(__clang__)  // clang-cl defines only the second.
#define KRILLCAST_UNROLL _Pragma("GCC unroll 24")
#define KRILLCAST_INLINE [[gnu::always_inline]] inline
#else
#define KRILLCAST_UNROLL
#define KRILLCAST_INLINE inline
#ifndef KRILLCAST_SCALAR
#define KRILLCAST_SCALAR
#endif
#endif

#if defined(__SSE2__) && !defined(KRILLCAST_SCALAR)
#include <immintrin.h>
#endif

// Calls the x86 intrinsic of this name that suits the vector `first`.
#ifdef KRILLCAST_SCALAR
#elif defined(__AVX512F__)
// The plain forms trip GCC 12's warning about uninitialised values.
#define KRILLCAST_X86(name, first, ...)                          \
  if constexpr (sizeof((first)[0]) == 4) {                       \
    return _mm512_maskz_##name##_ps(0xffff, first, __VA_ARGS__); \
  } else {                                                       \
    return _mm512_maskz_##name##_pd(0xff, first, __VA_ARGS__);   \
  }
#elif defined(__AVX2__)
#define KRILLCAST_X86(name, first, ...)            \
  if constexpr (sizeof((first)[0]) == 4) {         \
    return _mm256_##name##_ps(first, __VA_ARGS__); \
  } else {                                         \
    return _mm256_##name##_pd(first, __VA_ARGS__); \
  }
#elif defined(__SSE2__)
#define KRILLCAST_X86(name, first, ...)         \
  if constexpr (sizeof((first)[0]) == 4) {      \
    return _mm_##name##_ps(first, __VA_ARGS__); \
  } else {                                      \
    return _mm_##name##_pd(first, __VA_ARGS__); \
  }
#endif

namespace krillcast::simd {

#ifdef KRILLCAST_SCALAR

template <class T>
constexpr std::size_t kLanes = 1;

template <class T, std::size_t kCount = 1>
using Vector = T;

#else

#ifdef __AVX512F__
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
using Vector = VectorOf<T, kCount>::Type;

#endif

template <class Real>
using BitsOf = std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t>;

template <class T, std::size_t kCount = kLanes<T>>
static Vector<T, kCount> Load(const T* from) {
  Vector<T, kCount> vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class T>
static void Store(Vector<T> vector, T* to) {
  std::memcpy(to, &vector, sizeof vector);
}

template <class T>
static Vector<T> Splat(T value) {
  return value - Vector<T>{};
}

template <class T>
static T Lane(Vector<T> vector, std::size_t lane) {
  T lanes[kLanes<T>];
  Store(vector, lanes);
  return lanes[lane];
}

template <class T>
static Vector<T> LaneNumbers() {
  T numbers[kLanes<T>];
  for (std::size_t lane = 0; lane < kLanes<T>; ++lane) numbers[lane] = static_cast<T>(lane);
  return Load(numbers);
}

// As many numbers as fill a vector of doubles.
template <class Real>
static Vector<double> LoadAsDoubles(const Real* from) {
#ifdef KRILLCAST_SCALAR
  return *from;
#else
  // GCC would convert each half on its own.
#ifdef __AVX512F__
  if constexpr (sizeof(Real) == 4) return _mm512_maskz_cvtps_pd(0xff, _mm256_loadu_ps(from));
#elif defined(__AVX2__)
  if constexpr (sizeof(Real) == 4) return _mm256_cvtps_pd(_mm_loadu_ps(from));
#endif
  return __builtin_convertvector(Load<Real, kLanes<double>>(from), Vector<double>);
#endif
}

// Both give `b` when `a` is NaN. GCC would make a comparison and a blend of the plain form.
template <class V>
static V Max(V a, V b) {
#ifdef KRILLCAST_X86
  KRILLCAST_X86(max, a, b)
#else
  return a > b ? a : b;
#endif
}

template <class V>
static V Min(V a, V b) {
#ifdef KRILLCAST_X86
  KRILLCAST_X86(min, a, b)
#else
  return a < b ? a : b;
#endif
}

template <class Real>
KRILLCAST_INLINE static Vector<Real> Magnitude(Vector<Real> vector) {
  return __builtin_bit_cast(Vector<Real>, __builtin_bit_cast(Vector<BitsOf<Real>>, vector) & (~BitsOf<Real>{} >> 1));
}

// The compiler makes one instruction of this loop.
template <class Real>
KRILLCAST_INLINE static Vector<Real> SquareRoot(Vector<Real> vector) {
  Real lanes[kLanes<Real>];
  Store(vector, lanes);
  for (Real& lane : lanes) {
    if constexpr (sizeof(Real) == 4) {
      lane = ::sqrtf(lane);
    } else {
      lane = ::sqrt(lane);
    }
  }
  return Load(lanes);
}

// Spelt out where two kernels must round alike, because a compiler may fuse one loop and not another.
template <class V>
static V MultiplyAdd(V a, V b, V c) {
#if defined(KRILLCAST_X86) && defined(__AVX2__)
  KRILLCAST_X86(fmadd, a, b, c)
#else
  return a * b + c;
#endif
}

}  // namespace krillcast::simd
