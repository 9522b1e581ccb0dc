#include "search/herd.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <utility>

#include "runtime/algebra.h"
#include "runtime/aligned.h"
#include "search/selection.h"

namespace krillcast {
namespace {

constexpr double kInducedSpeed = 0.01;
constexpr double kForagingSpeed = 0.02;
constexpr double kCrossoverRate = 0.2;
constexpr double kMutationRate = 0.05;

// Maps the herd's best loss to 0 and its worst to 1, so that k(i, j) is a difference of standings.
class Standing {
 public:
  explicit Standing(std::span<const Krill> herd) {
    for (const Krill& krill : herd) {
      if (!std::isfinite(krill.now.loss)) continue;
      half_best_ = std::min(half_best_, krill.now.loss / 2);  // Halves cannot overflow.
      half_worst_ = std::max(half_worst_, krill.now.loss / 2);
    }
  }

  double operator()(double loss) const {
    if (!std::isfinite(loss)) return loss < 0 ? 0 : 1;
    if (!(half_worst_ > half_best_)) return 0;
    // Food and remembered points may lie far outside a herd that has closed in.
    return std::clamp((loss / 2 - half_best_) / (half_worst_ - half_best_), -1.0, 2.0);
  }

 private:
  double half_best_ = std::numeric_limits<double>::infinity();
  double half_worst_ = -std::numeric_limits<double>::infinity();
};

// push += strength * the unit vector from `from` to `to`
void PushToward(const Point& from, Point to, double strength, std::span<double> push) {
  AddScaled(-1, from, to);
  const double distance = std::sqrt(Dot(to, to));
  if (distance > 0) AddScaled(strength / distance, to, push);
}

// The herd laid out for the kernels.
class Neighbours {
 public:
  Neighbours(std::span<const Krill> herd, const Standing& standing, const HerdKernels& kernels)
      : kernels_(&kernels),
        size_(herd.size()),
        stride_(RoundUp(size_, kGeneBlock)),
        positions_(stride_ * herd[0].now.point.size()),
        standings_(stride_),
        distances_(stride_) {
    for (std::size_t j = 0; j < size_; ++j) {
      standings_[j] = standing(herd[j].now.loss);
      for (std::size_t d = 0; d < herd[j].now.point.size(); ++d) positions_[d * stride_ + j] = herd[j].now.point[d];
    }
  }

  Point PullOn(const Point& point, double own_standing, double neighbourhood) {
    const HerdView view{positions_.data(), stride_, point.size()};
    kernels_->distances(view, point.data(), distances_.data());
    std::ranges::fill(std::span(distances_).subspan(size_), 0);
    const double mean = std::accumulate(distances_.begin(), distances_.end(), 0.0) / static_cast<double>(size_);
    Point pull(point.size());
    kernels_->pull(view, {point.data(), distances_.data(), standings_.data(), own_standing, neighbourhood * mean},
                   pull.data());
    return pull;
  }

 private:
  const HerdKernels* kernels_;
  std::size_t size_;
  std::size_t stride_;
  std::vector<double> positions_;
  std::vector<double> standings_;
  std::vector<double> distances_;
};

void CrossAndMutate(Point& point, std::span<const Krill> herd, double behind_best, bool is_best,
                    const UniformSource& draw) {
  const auto donor = [&](std::size_t d) {
    return herd[static_cast<std::size_t>(draw() * static_cast<double>(herd.size()))].now.point[d];
  };
  for (std::size_t d = 0; d < point.size(); ++d) {
    if (draw() < kCrossoverRate * behind_best) point[d] = donor(d);
    if (draw() * behind_best < kMutationRate && !is_best) {
      const double size = draw();
      const double first = donor(d);
      point[d] = herd[0].now.point[d] + size * (first - donor(d));
    }
    point[d] = std::clamp(point[d], 0.0, 1.0);
  }
}

}  // namespace

Krill NewKrill(ScoredPoint start) {
  Point velocity(RoundUp(start.point.size(), kGeneBlock));
  ScoredPoint best = start;
  return {std::move(start), std::move(best), std::move(velocity)};
}

void Rank(std::vector<Krill>& herd) {
  std::vector<std::size_t> order(herd.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](std::size_t a, std::size_t b) {
    return IsBetter(herd[a].now.loss, herd[b].now.loss) || (!IsBetter(herd[b].now.loss, herd[a].now.loss) && a < b);
  });
  std::vector<Krill> ranked;
  ranked.reserve(herd.size());
  for (const std::size_t index : order) ranked.push_back(std::move(herd[index]));
  herd = std::move(ranked);
}

Point FoodPoint(std::span<const Krill> herd) {
  Point food(herd[0].now.point.size());
  double total = 0;
  for (std::size_t i = 0; i < herd.size(); ++i) {
    const double weight = 1 / static_cast<double>(i + 1);
    AddScaled(weight, herd[i].now.point, food);
    total += weight;
  }
  for (double& coordinate : food) coordinate = std::min(coordinate / total, 1.0);
  return food;
}

std::vector<Point> MoveHerd(std::span<Krill> herd, std::size_t movers, const ScoredPoint& food, double progress,
                            const HerdSettings& settings, const HerdKernels& kernels, const UniformSource& draw) {
  const std::size_t dimensions = food.point.size();
  const std::size_t padded = RoundUp(dimensions, kGeneBlock);
  const Standing standing(herd);
  Neighbours neighbours(herd, standing, kernels);
  std::vector<Point> moved;
  for (std::size_t i = 0; i < movers; ++i) {
    Krill& krill = herd[i];
    const Point& here = krill.now.point;
    const double own = standing(krill.now.loss);
    const double behind_best = own - standing(herd[0].now.loss);

    Point push(padded);
    AddScaled(kInducedSpeed, neighbours.PullOn(here, own, settings.neighbourhood), push);
    PushToward(here, herd[0].now.point, kInducedSpeed * 2 * (draw() + progress) * behind_best, push);
    PushToward(here, food.point, kForagingSpeed * 2 * (1 - progress) * (own - standing(food.loss)), push);
    PushToward(here, krill.best.point, kForagingSpeed * (own - standing(krill.best.loss)), push);
    Point diffusion(padded);
    for (std::size_t d = 0; d < dimensions; ++d) diffusion[d] = settings.diffusion * (1 - progress) * (2 * draw() - 1);

    Point next = here;
    next.resize(padded);
    kernels.advance({next.data(), krill.velocity.data(), push.data(), diffusion.data(), 0.9 - 0.8 * progress,
                     settings.step * static_cast<double>(dimensions)},
                    padded);
    next.resize(dimensions);
    CrossAndMutate(next, herd, behind_best, i == 0, draw);
    moved.push_back(std::move(next));
  }
  return moved;
}

Point CauchyMove(std::span<const Krill> herd, const UniformSource& draw) {
  Point mean(herd[0].now.point.size());
  for (const Krill& krill : herd) AddScaled(1 / static_cast<double>(herd.size()), krill.now.point, mean);
  Point moved = herd[0].now.point;
  for (std::size_t d = 0; d < moved.size(); ++d) {
    moved[d] += (2 * mean[d] - 1) * std::tan(std::numbers::pi * (draw() - 0.5));
  }
  return moved;
}

Point Opposite(Point point) {
  for (double& coordinate : point) coordinate = 1 - coordinate;
  return point;
}

Point Gripped(Point point, const Point& anchor, double grip) {
  for (std::size_t d = 0; d < point.size(); ++d) {
    point[d] = std::clamp(point[d], std::max(0.0, anchor[d] - grip), std::min(1.0, anchor[d] + grip));
  }
  return point;
}

}  // namespace krillcast
