#pragma once
// The steps of a krill herd (Gandomi and Alavi, 2012) in the unit cube, as functions of their random draws.
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "simd/kernels.h"

namespace krillcast {

using Point = std::vector<double>;
// Gives numbers in [0, 1).
using UniformSource = std::function<double()>;

struct ScoredPoint {
  Point point;
  double loss{};
};

struct Krill {
  ScoredPoint now;
  ScoredPoint best;
  // Induced motion plus foraging. Both decay by the same inertia, so their sum is all we keep.
  Point velocity;
};

struct HerdSettings {
  double neighbourhood{};  // as a share of the mean distance to the herd
  double step{};           // Z
  double diffusion{};      // Dmax
  double grip{};           // The reverse herd's greatest distance from the best, per coordinate.
};

Krill NewKrill(ScoredPoint start);
void Rank(std::vector<Krill>& herd);

// The functions below take a ranked herd.

// Its centre, weighted by 1 / rank. The original 1 / loss fails for losses of 0 or less.
Point FoodPoint(std::span<const Krill> herd);

// Where the first `movers` krill go, after crossover and mutation. Updates their velocities. `progress` runs
// from 0 to 1. Each mover draws for its pull to the best and its diffusion, then per coordinate for crossover
// (chance, donor) and mutation (chance, size, two donors).
std::vector<Point> MoveHerd(std::span<Krill> herd, std::size_t movers, const ScoredPoint& food, double progress,
                            const HerdSettings& settings, const HerdKernels& kernels, const UniformSource& draw);

// The best krill, moved by the herd's mean (mapped to [-1, 1]) times a Cauchy draw per coordinate.
Point CauchyMove(std::span<const Krill> herd, const UniformSource& draw);

Point Opposite(Point point);

// Clamped to the cube, and to within `grip` of `anchor` in every coordinate.
Point Gripped(Point point, const Point& anchor, double grip);

}  // namespace krillcast
