#include "tables/member.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "runtime/algebra.h"
#include "runtime/random.h"
#include "svm/samples.h"

namespace krillcast {
namespace {

// A task's columns and target. The weights have a mean of 1, and y of 0, in the fitted rows.
struct Prepared {
  TableRows table;
  std::vector<double> means;
};

void RequireTask(const TableRows& table, const MemberTask& task) {
  const std::size_t rows = table.x.rows();
  Require(table.y.rows() == rows && table.weights.size() == rows && table.units.size() == rows,
          "every row needs a target, a weight and a unit");
  Require(!task.features.empty() && std::ranges::max(task.features) < table.x.columns() &&
              task.metric.relevance.size() == task.features.size(),
          "features must be columns of x, each with its relevance");
  Require(!task.steering.empty() && !task.fitted.empty(), "a member needs rows");
  for (const auto* listed : {&task.steering, &task.fitted, &task.tested})
    Require(listed->empty() || std::ranges::max(*listed) < rows, "rows must be rows of x");
  Require(task.metric.pieces > 0 && task.metric.batch_rows > 0 && task.sizes.cell > 0, "sizes must be positive");
}

Prepared Prepare(const TableRows& table, const MemberTask& task) {
  Prepared prepared{{Matrix(table.x.rows(), task.features.size()), table.y, table.weights, table.units}, {}};
  TableRows& own = prepared.table;
  for (std::size_t f = 0; f < task.features.size(); ++f)
    std::ranges::copy(table.x.Column(task.features[f]), own.x.Column(f).begin());
  const auto count = static_cast<double>(task.fitted.size());
  double typical = 0;
  for (const std::size_t row : task.fitted) typical += table.weights[row] / count;
  for (double& weight : own.weights) weight = std::max(1e-100, weight / typical);
  for (std::size_t output = 0; output < own.y.columns(); ++output) {
    const std::span<double> values = own.y.Column(output);
    if (task.log_offset)
      std::ranges::transform(values, values.begin(), [&](double y) { return std::log(y + *task.log_offset); });
    double mean = 0;
    for (const std::size_t row : task.fitted) mean += own.weights[row] * values[row] / count;
    for (double& value : values) value -= mean;
    prepared.means.push_back(mean);
  }
  return prepared;
}

// What each fitted row is predicted to be without its unit. The point's other rows, if it has any, still count.
Matrix WithoutUnits(const Prepared& prepared, std::span<const std::size_t> fitted, const Points& points,
                    const ExpertsFit& fit, const Noise& noise) {
  const TableRows& table = prepared.table;
  std::map<std::pair<std::size_t, std::size_t>, std::vector<std::size_t>> parts;
  for (std::size_t i = 0; i < fitted.size(); ++i)
    parts[{points.point_of[i], table.units[fitted[i]]}].push_back(fitted[i]);
  Matrix predictions(table.y.rows(), table.y.columns());
  for (const auto& [key, rows] : parts) {
    const std::size_t point = key.first;
    const double whole = points.weights[point];
    double rest = whole;
    for (const std::size_t row : rows) rest -= table.weights[row];
    // The variance of the point's true value, given the other points.
    const double doubt = std::max(0.0, fit.variances[point] - noise.own / whole);
    const double gain = rest > 1e-9 * whole && doubt > 0 ? doubt / (doubt * rest + noise.own) : 0;
    for (std::size_t output = 0; output < table.y.columns(); ++output) {
      const double by_others = points.y(point, output) - fit.errors(point, output);
      double surprise = whole * fit.errors(point, output);
      for (const std::size_t row : rows) surprise -= table.weights[row] * (table.y(row, output) - by_others);
      for (const std::size_t row : rows)
        predictions(row, output) = prepared.means[output] + by_others + gain * surprise;
    }
  }
  return predictions;
}

// The exponential of a mean logarithm is too low, so a factor makes the held-out predictions add up to the target.
LogTarget LogTargetOf(const Prepared& prepared, const MemberTask& task, double offset, const Matrix& held_out) {
  const auto logarithm = [&](std::size_t row) { return prepared.table.y(row, 0) + prepared.means[0]; };
  LogTarget target{offset, 1, logarithm(task.fitted[0]), logarithm(task.fitted[0])};
  for (const std::size_t row : task.fitted) {
    target.lowest = std::min(target.lowest, logarithm(row));
    target.highest = std::max(target.highest, logarithm(row));
  }
  double wanted = 0;
  double predicted = 0;
  for (const std::size_t row : task.steering) {
    wanted += prepared.table.weights[row] * std::exp(logarithm(row));
    predicted += prepared.table.weights[row] * std::exp(std::clamp(held_out(row, 0), target.lowest, target.highest));
  }
  target.factor = wanted / predicted;
  return target;
}

std::vector<double> EffectsOf(const ExpertsPredictor& predictor, const Matrix& x, std::uint64_t seed,
                              const StopFlag& stop) {
  const std::size_t sample = std::clamp<std::size_t>(1500 / x.columns(), 16, 200);
  RandomStream random(seed);
  std::vector<std::size_t> rows(sample * (x.columns() + 1));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = i < sample ? random.Below(x.rows()) : rows[i % sample];
  Matrix queries = RowsOf(x, rows);
  for (std::size_t i = sample; i < rows.size(); ++i)
    queries(i, i / sample - 1) = x(random.Below(x.rows()), i / sample - 1);
  const Matrix predictions = predictor.Predict(queries, stop);
  std::vector<double> effects(x.columns());
  for (std::size_t output = 0; output < predictions.columns(); ++output) {
    for (std::size_t i = sample; i < rows.size(); ++i) {
      const double change = predictions(i, output) - predictions(i % sample, output);
      effects[i / sample - 1] += change * change / static_cast<double>(2 * sample);
    }
  }
  return effects;
}

}  // namespace

MemberFit FitMember(const TableRows& table, const MemberTask& task, const Kernels& kernels, const StopFlag& stop) {
  const StopScope scope(stop);
  RequireTask(table, task);
  const Prepared prepared = Prepare(table, task);
  const TableRows& own = prepared.table;
  const Metric metric = LearnMetric(MergeRows(own.x, own.y, own.weights, task.steering), task.metric, kernels, stop);
  const Points points = MergeRows(own.x, own.y, own.weights, task.fitted);
  ExpertsFit fit = FitExperts(points, metric, task.sizes, task.metric.seed, kernels, stop);
  for (Expert& expert : fit.model.experts) AddScaled(1, prepared.means, expert.intercepts);
  Matrix predictions = WithoutUnits(prepared, task.fitted, points, fit, metric.noise);
  if (task.log_offset) {
    fit.model.log_target = LogTargetOf(prepared, task, *task.log_offset, predictions);
    for (const std::size_t row : task.fitted) predictions(row, 0) = fit.model.log_target->ValueAt(predictions(row, 0));
  }

  const ExpertsPredictor predictor(fit.model, points.x, kernels);
  std::vector<bool> is_fitted(own.x.rows());
  for (const std::size_t row : task.fitted) is_fitted[row] = true;
  std::vector<std::size_t> unfitted = task.tested;
  std::erase_if(unfitted, [&](std::size_t row) { return is_fitted[row]; });
  const Matrix fresh = predictor.Predict(RowsOf(own.x, unfitted), stop);
  for (std::size_t output = 0; output < fresh.columns(); ++output) {
    for (std::size_t i = 0; i < unfitted.size(); ++i) predictions(unfitted[i], output) = fresh(i, output);
  }
  if (!task.keeps_model) return {RowsOf(predictions, task.tested), std::nullopt, {}, {}};
  return {RowsOf(predictions, task.tested), std::move(fit.model), points.first_rows,
          EffectsOf(predictor, points.x, task.metric.seed, stop)};
}

}  // namespace krillcast
