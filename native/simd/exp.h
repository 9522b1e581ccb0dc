#pragma once
#include <numbers>

#include "simd/vector.h"

namespace krillcast::simd {

// Horner's rule on the Taylor series of 2^x, from the term of degree kTerm on.
template <class Real, int kTerm, int kLastTerm>
static Vector<Real> Exp2Series(Vector<Real> x) {
  constexpr auto kCoefficient = static_cast<Real>([] {
    double coefficient = 1;
    for (int k = 1; k <= kTerm; ++k) coefficient *= std::numbers::ln2 / k;
    return coefficient;
  }());
  if constexpr (kTerm == kLastTerm) {
    return Splat(kCoefficient);
  } else {
    return Exp2Series<Real, kTerm + 1, kLastTerm>(x) * x + kCoefficient;
  }
}

// 2^min(x, 0). NaN and negligible results give exactly 0, which keeps slow denormal numbers out of
// the solver without touching the thread's floating-point flags.
template <class Real>
static Vector<Real> Exp2OfNegative(Vector<Real> x) {
  using Bits = Vector<std::make_unsigned_t<IntegerLike<Real>>>;
  constexpr bool kSingle = sizeof(Real) == 4;
  constexpr int kMantissaBits = kSingle ? 23 : 52;
  constexpr Real kNegligible = kSingle ? -60 : -500;
  // Adding this rounds to a whole number and leaves it in the lowest bits.
  constexpr auto kRounder = static_cast<Real>(std::uint64_t{3} << (kMantissaBits - 1));

  const Vector<Real> capped = Min(x, Vector<Real>{});
  const Vector<Real> rounded = capped + kRounder;
  const Vector<Real> mantissa = Exp2Series<Real, 0, kSingle ? 7 : 13>(capped - (rounded - kRounder));
  const Bits power = __builtin_bit_cast(Bits, mantissa) + (__builtin_bit_cast(Bits, rounded) << kMantissaBits);
  return x > kNegligible ? __builtin_bit_cast(Vector<Real>, power) : Vector<Real>{};
}

template <class Real>
static void Decay(const Real* squares, Real rate, std::size_t count, Real* out) {
  for (std::size_t i = 0; i < count; i += kLanes<Real>) Store(Exp2OfNegative<Real>(-rate * Load(squares + i)), out + i);
}

}  // namespace krillcast::simd
