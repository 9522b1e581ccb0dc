#pragma once
// Genetic operators that treat every gene alike.
#include "simd/vector.h"

namespace krillcast::simd {

// Outputs first + 1, first + 2, ... of the SplitMix64 stream that `key` seeds, as doubles in [0, 1).
static inline Vector<double> UniformDraws(std::uint64_t key, std::size_t first) {
  Vector<std::uint64_t> bits = key + (LaneNumbers<std::uint64_t>() + (first + 1)) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
  bits ^= bits >> 31;
  return __builtin_bit_cast(Vector<double>, (bits >> 12) | __builtin_bit_cast(std::uint64_t, 1.0)) - 1.0;
}

static inline void Redraw(double* genes, std::size_t count, double rate, std::uint64_t key) {
  for (std::size_t i = 0; i < count; i += kLanes<double>) {
    // A draw that fell under the rate is uniform below it, so it also supplies the new value.
    const Vector<double> draws = UniformDraws(key, i);
    Store(draws < rate ? draws / rate : Load(genes + i), genes + i);
  }
}

static inline void Blend(double* genes, const double* other, std::size_t count, std::uint64_t key) {
  for (std::size_t i = 0; i < count; i += kLanes<double>) {
    const Vector<double> own = Load(genes + i);
    const Vector<double> child = own + (2.0 * UniformDraws(key, i) - 0.5) * (Load(other + i) - own);
    Store(Min(Max(child, Vector<double>{}), Splat(1.0)), genes + i);
  }
}

}  // namespace krillcast::simd
