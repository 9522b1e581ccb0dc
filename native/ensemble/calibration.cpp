#include "ensemble/calibration.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "runtime/require.h"

namespace krillcast {
namespace {

constexpr int kMostCalibrationSteps = 100;
constexpr double kSettledGain = 1e-7;  // Of the mean loss.
constexpr double kLeastCurvature = 1e-12;

// The derivatives of the mean loss by the slope and by each offset. Each offset's curvature bounds its part of the
// true matrix from above, so that a step takes time in line with the classes.
struct LogLossShape {
  double loss = 0;
  double by_slope = 0;
  double slope_curvature = kLeastCurvature;
  std::vector<double> by_offset;
  std::vector<double> offset_curvature;
  std::vector<double> crossed;
};

class Calibrator {
 public:
  Calibrator(const ScoredRows& rows, std::span<const double> values)
      : rows_(rows), values_(values), doubts_(std::max<std::size_t>(2, rows.outputs), 2) {
    for (std::size_t row = 0; row < rows.actual.size(); ++row) {
      weight_ += rows.weights[row];
      if (rows.weights[row] > 0) ++doubts_[ClassOf(row)];
    }
    for (double& doubt : doubts_) doubt = 1 / doubt;
  }

  // Newton's method, which halves a step until it gains.
  [[nodiscard]] Calibration Descend(bool moves_slope) const {
    Calibration at{0, std::vector<double>(rows_.outputs)};
    LogLossShape shape = ShapeAt(at);
    double length = 1;
    for (int step = 0; step < kMostCalibrationSteps; ++step) {
      const Calibration next = Stepped(at, shape, length, moves_slope);
      LogLossShape there = ShapeAt(next);
      const double gain = shape.loss - there.loss;
      if (gain > 0) {
        at = next;
        shape = std::move(there);
      }
      if (std::abs(gain) < kSettledGain) break;
      length = gain > 0 ? 1 : length / 2;
    }
    return at;
  }

 private:
  [[nodiscard]] std::size_t ClassOf(std::size_t row) const {
    return rows_.outputs == 1 ? static_cast<std::size_t>(rows_.actual[row] > 0)
                              : static_cast<std::size_t>(rows_.actual[row]);
  }

  [[nodiscard]] double TargetOf(std::size_t own, std::size_t output) const {
    const bool is_own = own == (rows_.outputs == 1 ? 1 : output);
    return is_own ? 1 - doubts_[own] : doubts_[own] / static_cast<double>(doubts_.size() - 1);
  }

  [[nodiscard]] LogLossShape ShapeAt(const Calibration& at) const {
    const std::size_t outputs = rows_.outputs;
    LogLossShape shape;
    shape.by_offset = shape.crossed = std::vector<double>(outputs);
    shape.offset_curvature.assign(outputs, kLeastCurvature);
    std::vector<double> chances(outputs);
    for (std::size_t row = 0; row < rows_.actual.size(); ++row) {
      if (rows_.weights[row] == 0) continue;
      const double weight = rows_.weights[row] / weight_;
      const std::span<const double> own = values_.subspan(row * outputs, outputs);
      double aimed = 0;
      for (std::size_t k = 0; k < outputs; ++k) {
        chances[k] = at.slope * own[k] + at.offsets[k];
        aimed += TargetOf(ClassOf(row), k) * chances[k];
      }
      shape.loss += weight * (ToProbabilities(chances) - aimed);
      double mean = 0;
      for (std::size_t k = 0; k < outputs; ++k) mean += chances[k] * own[k];
      for (std::size_t k = 0; k < outputs; ++k) {
        const double excess = weight * (chances[k] - TargetOf(ClassOf(row), k));
        const double covariance = weight * chances[k] * (own[k] - mean);
        shape.by_slope += excess * own[k];
        shape.slope_curvature += covariance * own[k];
        shape.by_offset[k] += excess;
        shape.offset_curvature[k] += (outputs == 1 ? 1 : 2) * weight * chances[k] * (1 - chances[k]);
        shape.crossed[k] += covariance;
      }
    }
    return shape;
  }

  static Calibration Stepped(Calibration at, const LogLossShape& shape, double length, bool moves_slope) {
    double gradient = shape.by_slope;
    double curvature = shape.slope_curvature;
    for (std::size_t k = 0; k < at.offsets.size(); ++k) {
      gradient -= shape.crossed[k] * shape.by_offset[k] / shape.offset_curvature[k];
      curvature -= shape.crossed[k] * shape.crossed[k] / shape.offset_curvature[k];
    }
    // Values that hardly differ say nothing, and their slope would only magnify their rounding.
    const double change = moves_slope && curvature > 1e-9 * (shape.slope_curvature + 1) ? -gradient / curvature : 0;
    at.slope += length * change;
    for (std::size_t k = 0; k < at.offsets.size(); ++k) {
      at.offsets[k] -= length * (shape.by_offset[k] + shape.crossed[k] * change) / shape.offset_curvature[k];
    }
    return at;
  }

  const ScoredRows& rows_;
  std::span<const double> values_;
  std::vector<double> doubts_;  // By class: the share of a row's label that goes to the other classes.
  double weight_ = 0;
};

}  // namespace

Calibration Calibrate(const ScoredRows& rows, std::span<const double> values) {
  RequireSound(rows);
  Require(values.size() == rows.outputs * rows.actual.size(), "every row needs its decision values");
  const Calibrator calibrator(rows, values);
  const Calibration best = calibrator.Descend(true);
  return best.slope >= 0 ? best : calibrator.Descend(false);
}

}  // namespace krillcast
