#include "models/star.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "runtime/algebra.h"

namespace krillcast {
namespace {

// Gentler transitions are collinear with the linear part, and steeper ones are all the same step.
constexpr double kLeastLog2Steepness = -2;
constexpr double kMostLog2Steepness = 6;
// Each regime keeps at least this share of the rows.
constexpr double kTrim = 0.1;
constexpr int kGridSteps = 6;
constexpr double kFinestStep = 1e-4;
constexpr int kMostRefinements = 60;

Matrix Regressors(const LearnerShape& shape, double steepness, double threshold, const Matrix& x) {
  const std::size_t half = shape.inputs + 1;
  Matrix regressors(x.rows(), 2 * half);
  for (std::size_t row = 0; row < x.rows(); ++row) {
    const double gap = x(row, 0) - threshold;
    regressors(row, 0) = 1;
    regressors(row, half) =
        shape.type == LearnerType::kLstar ? 1 / (1 + std::exp(-steepness * gap)) : 1 - std::exp(-steepness * gap * gap);
  }
  for (std::size_t input = 0; input < shape.inputs; ++input) {
    std::ranges::copy(x.Column(input), regressors.Column(1 + input).begin());
    std::ranges::transform(x.Column(input), regressors.Column(half), regressors.Column(half + 1 + input).begin(),
                           std::multiplies{});
  }
  return regressors;
}

// Given the transition the model is linear, so the search is over a unit square of transitions.
class TransitionSearch {
 public:
  TransitionSearch(const LearnerShape& shape, const Examples& examples) : shape_(shape), examples_(&examples) {
    std::vector<double> sorted(examples.x.Column(0).begin(), examples.x.Column(0).end());
    std::ranges::sort(sorted);
    const auto trimmed = static_cast<std::size_t>(kTrim * static_cast<double>(sorted.size()));
    thresholds_ = {sorted[trimmed], sorted[sorted.size() - 1 - trimmed]};
  }

  // Whether this point is the best so far.
  bool Try(double across, double up) {
    if (std::min(across, up) < 0 || std::max(across, up) > 1) return false;
    const double steepness = std::exp2(std::lerp(kLeastLog2Steepness, kMostLog2Steepness, across));
    const double threshold = std::lerp(thresholds_[0], thresholds_[1], up);
    const Matrix regressors = Regressors(shape_, steepness, threshold, examples_->x);
    std::vector<double> parameters = LeastSquares(regressors, examples_->y);
    const double error = ErrorOnTail(Multiply(regressors, parameters), examples_->y, examples_->y.size());
    if (!(error < best_.score)) return false;
    parameters.insert(parameters.begin(), {steepness, threshold});
    best_ = {std::move(parameters), error};
    at_ = {across, up};
    return true;
  }

  bool TryAround(double step) {
    const auto [across, up] = at_;
    return Try(across + step, up) || Try(across - step, up) || Try(across, up + step) || Try(across, up - step);
  }

  [[nodiscard]] const Learned& Best() const { return best_; }

 private:
  LearnerShape shape_;
  const Examples* examples_;
  std::array<double, 2> thresholds_{};
  std::array<double, 2> at_{};
  Learned best_{{}, std::numeric_limits<double>::infinity()};
};

}  // namespace

Learned LearnStar(const LearnerShape& shape, const Examples& examples, const StopFlag& stop) {
  TransitionSearch search(shape, examples);
  for (int across = 0; across <= kGridSteps; ++across) {
    stop.ThrowIfRequested();
    for (int up = 0; up <= kGridSteps; ++up) search.Try(1.0 * across / kGridSteps, 1.0 * up / kGridSteps);
  }
  double step = 0.5 / kGridSteps;
  for (int round = 0; round < kMostRefinements && step > kFinestStep; ++round) {
    stop.ThrowIfRequested();
    if (!search.TryAround(step)) step /= 2;
  }
  Learned learned = search.Best();
  const auto rows = static_cast<double>(examples.y.size());
  learned.score = rows * std::log(learned.score) + static_cast<double>(learned.parameters.size()) * std::log(rows);
  return learned;
}

std::vector<double> ApplyStar(const LearnerShape& shape, std::span<const double> parameters, const Matrix& x) {
  Require(parameters.size() == 2 * shape.inputs + 4, "the parameters do not fit the order");
  return Multiply(Regressors(shape, parameters[0], parameters[1], x), parameters.subspan(2));
}

}  // namespace krillcast
