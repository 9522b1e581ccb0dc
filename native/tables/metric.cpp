#include "tables/metric.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "runtime/algebra.h"
#include "runtime/eigen.h"
#include "svm/samples.h"
#include "tables/likelihood.h"
#include "tables/partition.h"

namespace krillcast {
namespace {

// The starts, in the kernel's units, and the prior deviations of their logarithms.
constexpr double kFirstNoise = 0.1;
constexpr double kNoiseDeviation = 4;
constexpr double kFirstTrend = 0.05;  // Of all columns together.
constexpr double kTrendDeviation = 2;
constexpr double kSizeDeviation = 2;  // Of what all scales have in common.
// Beside that of a scale. A variance is a square, and so has twice as far to go.
constexpr double kFastPace = 2;
constexpr double kMixingPace = 0.3;

// One number that is learnt, with a normal prior about its start.
class Parameter {
 public:
  Parameter(double start, double deviation, double pace = 1)
      : value_(start), start_(start), deviation_(deviation), pace_(pace) {}

  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] double Exp() const { return std::exp(value_); }
  void Clamp(double low, double high) { value_ = std::clamp(value_, low, high); }

  struct Step {
    double rate;
    double prior_share;  // The batch's share of all points.
    double steps;        // With this one.
  };

  void Move(double slope, const Step& step) {
    constexpr double kMomentum = 0.8;
    constexpr double kMemory = 0.95;
    slope += step.prior_share * (value_ - start_) / (deviation_ * deviation_);
    mean_ += (slope - mean_) * std::max(1 - kMomentum, 1 / step.steps);
    square_ += (slope * slope - square_) * std::max(1 - kMemory, 1 / step.steps);
    value_ -= step.rate * pace_ * mean_ / (std::sqrt(square_) + 1e-6);
  }

 private:
  double value_;
  double start_;
  double deviation_;
  double pace_;
  double mean_ = 0;
  double square_ = 0;
};

struct ColumnParameters {
  Parameter scale;
  Parameter trend;
  std::vector<Parameter> rises;   // Of the warp's pieces.
  std::vector<Parameter> shares;  // Of the whitened scores.
};

Matrix ScoresOf(const std::vector<Warp>& warps, const Matrix& x) {
  Matrix scores(x.rows(), x.columns());
  for (std::size_t c = 0; c < x.columns(); ++c) {
    for (std::size_t row = 0; row < x.rows(); ++row)
      scores(row, c) = PlaceOf(x(row, c), warps[c].knots).Among(warps[c].scores);
  }
  return scores;
}

// The inverse root of the scores' correlations. Through it a small step finds what tells two near twins apart.
Matrix Whitening(const Matrix& scores, const StopFlag& stop) {
  constexpr double kLeastVariance = 0.003;
  const std::size_t size = scores.columns();
  Matrix correlations(size, size);
  for (std::size_t a = 0; a < size; ++a) {
    for (std::size_t b = 0; b < size; ++b)
      correlations(a, b) = Dot(scores.Column(a), scores.Column(b)) / static_cast<double>(scores.rows());
  }
  const Eigensystem system = SymmetricEigensystem(std::move(correlations), stop);
  Matrix root(size, size);
  for (std::size_t k = 0; k < size; ++k) {
    for (std::size_t c = 0; c < size; ++c) {
      AddScaled(system.vectors(c, k) / std::sqrt(std::abs(system.values[k]) + kLeastVariance), system.vectors.Column(k),
                root.Column(c));
    }
  }
  return root;
}

class MetricLearner {
 public:
  MetricLearner(const Points& points, const MetricSettings& settings, const StopFlag& stop)
      : points_(&points),
        settings_(&settings),
        size_(StartingSize(settings), kSizeDeviation),
        noise_(std::log(kFirstNoise), kNoiseDeviation, kFastPace) {
    const std::size_t count = points.x.columns();
    for (std::size_t c = 0; c < count; ++c) {
      const Warp& warp = warps_.emplace_back(StartingWarp(points.x.Column(c), settings.pieces, settings.reach));
      ColumnParameters own{{std::log(settings.relevance[c]), settings.scaling},
                           {std::log(kFirstTrend / static_cast<double>(count)), kTrendDeviation, kFastPace},
                           {},
                           {}};
      for (std::size_t k = 1; k < warp.knots.size(); ++k) {
        own.rises.emplace_back(std::log(std::max(1e-9, warp.levels[k] - warp.levels[k - 1])), settings.warping,
                               std::min(1.0, 2 * settings.warping));
      }
      if (settings.mixing > 0) own.shares.assign(count, {0, settings.mixing, kMixingPace});
      columns_.push_back(std::move(own));
    }
    if (settings.mixing > 0) whitening_ = Whitening(ScoresOf(warps_, points.x), stop);
  }

  [[nodiscard]] Metric Current() const {
    const std::size_t count = columns_.size();
    Metric metric{
        {warps_, Matrix(whitening_.rows(), whitening_.rows())}, {}, SplitNoise(noise_.Exp(), amplitude_, *points_)};
    metric.machine = {.kernel = KernelOfMetric(settings_->kernel, count),
                      .constant = 1,
                      .linear = std::vector<double>(count),
                      .penalty = 1,
                      .precision = Precision::kFloat};
    for (std::size_t c = 0; c < count; ++c) {
      const ColumnParameters& own = columns_[c];
      const double scale = size_.Exp() * own.scale.Exp();
      Warp& warp = metric.map.warps[c];
      warp.levels[0] = 0;
      for (std::size_t k = 0; k < own.rises.size(); ++k)
        warp.levels[k + 1] = warp.levels[k] + scale * own.rises[k].Exp();
      for (std::size_t k = 0; k < own.shares.size(); ++k)
        AddScaled(scale * own.shares[k].value(), whitening_.Column(k), metric.map.mixing.Column(c));
      if (own.shares.empty()) warp.scores.clear();
      metric.machine.linear.push_back(own.trend.Exp());
    }
    return metric;
  }

  void Learn(std::span<const std::size_t> batch, const Parameter::Step& step, const Kernels& kernels,
             const StopFlag& stop) {
    const Metric metric = Current();
    const Matrix x = RowsOf(points_->x, batch);
    const Matrix inputs = MapInputs(metric.map, x);
    std::vector<double> ridge(batch.size());
    for (std::size_t i = 0; i < batch.size(); ++i) ridge[i] = metric.noise.RidgeOf(points_->weights[batch[i]]);
    const LikelihoodGradient gradient =
        GradientOfLikelihood(inputs, RowsOf(points_->y, batch), ridge, metric.machine, kernels, stop);
    if (gradient.amplitude == 0) {
      noise_.Move(-1, step);
      return;
    }
    const Matrix scores = settings_->mixing > 0 ? ScoresOf(warps_, x) : Matrix();
    double by_size = 0;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const std::span<const double> pulls = gradient.inputs.Column(c);
      MoveShares(c, scores, pulls, step);
      MoveRises(c, metric.map.warps[c], x.Column(c), pulls, step);
      const double by_scale = Dot(pulls, inputs.Column(c));
      columns_[c].scale.Move(by_scale, step);
      columns_[c].trend.Move(columns_[c].trend.Exp() * gradient.linear[columns_.size() + c], step);
      columns_[c].trend.Clamp(-20, 3);
      by_size += by_scale;
    }
    size_.Move(by_size, step);
    constexpr double kNudge = 0.01;
    const Noise nudged = SplitNoise(noise_.Exp() * (1 + kNudge), amplitude_, *points_);
    double by_noise = 0;
    for (std::size_t i = 0; i < batch.size(); ++i)
      by_noise += gradient.ridge[i] * (nudged.RidgeOf(points_->weights[batch[i]]) - ridge[i]) / kNudge;
    noise_.Move(by_noise, step);
    noise_.Clamp(std::log(1e-7), std::log(1e4));
    amplitude_ += (gradient.amplitude - amplitude_) * std::max(0.3, 1 / step.steps);
  }

 private:
  // Two typical rows start about this far apart, whatever the number of columns.
  static double StartingSize(const MetricSettings& settings) {
    const std::vector<double>& relevance = settings.relevance;
    if (settings.kernel == KernelType::kProduct)
      return std::log(0.5 / std::accumulate(relevance.begin(), relevance.end(), 0.0));
    return std::log((settings.kernel == KernelType::kLaplace ? 0.4 : 1) / std::sqrt(Dot(relevance, relevance)));
  }

  void MoveShares(std::size_t column, const Matrix& scores, std::span<const double> pulls,
                  const Parameter::Step& step) {
    ColumnParameters& own = columns_[column];
    if (own.shares.empty()) return;
    const std::vector<double> slopes = MultiplyTransposed(whitening_, MultiplyTransposed(scores, pulls));
    for (std::size_t k = 0; k < slopes.size(); ++k) own.shares[k].Move(size_.Exp() * own.scale.Exp() * slopes[k], step);
  }

  // A piece's rise lifts every value above the piece, and those within it by their share.
  void MoveRises(std::size_t column, const Warp& warp, std::span<const double> values, std::span<const double> pulls,
                 const Parameter::Step& step) {
    std::vector<double> by_level(warp.knots.size() + 1);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Place place = PlaceOf(values[i], warp.knots);
      by_level[place.knot] += (1 - place.share) * pulls[i];
      by_level[place.knot + 1] += place.share * pulls[i];
    }
    double above = 0;
    for (std::size_t k = warp.knots.size() - 1; k > 0; --k) {
      above += by_level[k];
      columns_[column].rises[k - 1].Move(above * (warp.levels[k] - warp.levels[k - 1]), step);
    }
  }

  const Points* points_;
  const MetricSettings* settings_;
  std::vector<Warp> warps_;
  Matrix whitening_;
  // All but the shares are logarithms.
  std::vector<ColumnParameters> columns_;
  Parameter size_;
  Parameter noise_;
  double amplitude_ = 1;
};

}  // namespace

KernelFunction KernelOfMetric(KernelType type, std::size_t count) {
  KernelFunction kernel{type, type == KernelType::kMatern || type == KernelType::kRbf ? 1.0 / 3 : 1, 1, 0,
                        std::vector<std::size_t>(count)};
  std::iota(kernel.features.begin(), kernel.features.end(), 0);
  return kernel;
}

Metric LearnMetric(const Points& points, const MetricSettings& settings, const Kernels& kernels, const StopFlag& stop) {
  constexpr double kFirstRate = 0.25;
  constexpr std::size_t kStepsOfPartition = 32;
  MetricLearner learner(points, settings, stop);
  RandomStream random(settings.seed);
  const std::size_t cells = (points.x.rows() + settings.batch_rows - 1) / settings.batch_rows;
  for (std::size_t done = 0; done < settings.steps;) {
    const Partition partition =
        PartitionRows(MapInputs(learner.Current().map, points.x), points.x.columns(), cells, random);
    std::vector<std::size_t> order(cells);
    std::iota(order.begin(), order.end(), 0);
    ShuffleFirst(order, kStepsOfPartition, random);
    for (std::size_t i = 0; i < std::min(cells, kStepsOfPartition) && done < settings.steps; ++i, ++done) {
      const double rate = kFirstRate * (1 - static_cast<double>(done) / static_cast<double>(settings.steps));
      learner.Learn(partition.cells[order[i]], {rate, 1 / static_cast<double>(cells), static_cast<double>(done + 1)},
                    kernels, stop);
    }
  }
  return learner.Current();
}

}  // namespace krillcast
