#include "tables/experts.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "runtime/thread_pool.h"
#include "svm/kernel_space.h"
#include "tables/partition.h"

namespace krillcast {
namespace {

using Ranked = std::vector<std::pair<double, std::size_t>>;

std::vector<std::size_t> Least(Ranked ranked, std::size_t count) {
  count = std::min(count, ranked.size());
  std::ranges::nth_element(ranked, ranked.begin() + static_cast<std::ptrdiff_t>(count));
  std::vector<std::size_t> least(count);
  for (std::size_t i = 0; i < count; ++i) least[i] = ranked[i].second;
  std::ranges::sort(least);
  return least;
}

Matrix CentresOf(const Partition& partition, const Matrix& inputs, std::size_t features) {
  Matrix centres(features, partition.cells.size());
  for (std::size_t cell = 0; cell < centres.columns(); ++cell) {
    for (std::size_t f = 0; f < features; ++f) {
      for (const std::size_t point : partition.cells[cell]) centres(f, cell) += inputs(point, f);
      centres(f, cell) /= static_cast<double>(partition.cells[cell].size());
    }
  }
  return centres;
}

std::vector<std::size_t> PointsOfNearCells(const Partition& partition, const Matrix& centres, std::size_t cell) {
  constexpr std::size_t kNearCells = 24;
  Ranked others;
  for (std::size_t other = 0; other < centres.columns(); ++other) {
    double square = 0;
    for (std::size_t f = 0; f < centres.rows(); ++f)
      square += (centres(f, other) - centres(f, cell)) * (centres(f, other) - centres(f, cell));
    if (other != cell) others.emplace_back(square, other);
  }
  std::vector<std::size_t> points;
  for (const std::size_t other : Least(std::move(others), kNearCells))
    points.insert(points.end(), partition.cells[other].begin(), partition.cells[other].end());
  return points;
}

// The candidates that come closest to some point of the cell, by the kernel.
std::vector<std::size_t> Surroundings(std::span<const std::size_t> cell, std::vector<std::size_t> candidates,
                                      std::size_t count, const Matrix& inputs, const KernelFunction& kernel,
                                      const Kernels& kernels, const StopFlag& stop) {
  if (candidates.size() <= count) return candidates;
  const std::size_t offered = candidates.size();
  candidates.insert(candidates.end(), cell.begin(), cell.end());
  const Matrix x = RowsOf(inputs, candidates);
  const KernelSpace<float> space(kernel, x, SummariseColumns(x), kernels, stop);
  const std::size_t width = RoundUp(offered, kPanelRows<float>);
  AlignedVector<float> values(kRowBatch * width);
  std::vector<float> closest(width);
  std::array<std::uint32_t, kRowBatch> rows{};
  std::array<float*, kRowBatch> lines{};
  for (std::size_t first = 0; first < cell.size(); first += kRowBatch) {
    for (std::size_t i = 0; i < kRowBatch; ++i) {
      rows[i] = static_cast<std::uint32_t>(offered + std::min(first + i, cell.size() - 1));
      lines[i] = &values[i * width];
    }
    space.Rows(rows, 0, offered, lines.data());
    for (const float* line : lines) {
      for (std::size_t i = 0; i < width; ++i) closest[i] = std::max(closest[i], line[i]);
    }
  }
  Ranked ranked;
  for (std::size_t i = 0; i < offered; ++i) ranked.emplace_back(-closest[i], candidates[i]);
  return Least(std::move(ranked), count);
}

void RequireSizes(const Experts& model, const Matrix& x) {
  const std::size_t columns = x.columns();
  const bool mixes = model.map.mixing.rows() > 0;
  Require(model.map.warps.size() == columns &&
              (!mixes || (model.map.mixing.rows() == columns && model.map.mixing.columns() == columns)),
          "every column needs a warp");
  for (const Warp& warp : model.map.warps) {
    Require(!warp.knots.empty() && warp.levels.size() == warp.knots.size() &&
                (!mixes || warp.scores.size() == warp.knots.size()),
            "every knot needs a level");
  }
  Require(model.planes.rows() == columns + 1 && model.experts.size() == model.planes.columns() + 1,
          "every cell needs an expert");
  for (const Expert& expert : model.experts) {
    Require(!expert.points.empty() && std::ranges::max(expert.points) < x.rows() &&
                expert.intercepts.size() == model.experts[0].intercepts.size(),
            "an expert needs points, and the outputs of the others");
  }
}

}  // namespace

double LogTarget::ValueAt(double logarithm) const {
  return factor * std::exp(std::max(lowest, std::min(logarithm, highest))) - offset;
}

ExpertsFit FitExperts(const Points& points, const Metric& metric, const ExpertSizes& sizes, std::uint64_t seed,
                      const Kernels& kernels, const StopFlag& stop) {
  const Matrix inputs = MapInputs(metric.map, points.x);
  const std::size_t count = inputs.rows();
  const std::size_t cells = count <= sizes.whole ? 1 : (count + sizes.cell - 1) / sizes.cell;
  RandomStream random(seed);
  const Partition partition = PartitionRows(inputs, points.x.columns(), cells, random);
  const Matrix centres = CentresOf(partition, inputs, points.x.columns());
  ExpertsFit all{{metric.machine.kernel, metric.map, partition.planes, std::vector<Expert>(cells), metric.noise.shared,
                  std::nullopt},
                 Matrix(count, points.y.columns()),
                 std::vector<double>(count)};
  ThreadPool::ShareOut(cells, [&](std::size_t cell) {
    const std::vector<std::size_t>& own = partition.cells[cell];
    std::vector<std::size_t> fitted =
        Surroundings(own, PointsOfNearCells(partition, centres, cell), std::max(sizes.expert, own.size()) - own.size(),
                     inputs, metric.machine.kernel, kernels, stop);
    LeastSquaresSettings settings = metric.machine;
    settings.leave_one_out = true;
    settings.first_left_out = fitted.size();
    fitted.insert(fitted.end(), own.begin(), own.end());
    std::vector<double> weights(fitted.size());
    for (std::size_t i = 0; i < fitted.size(); ++i) weights[i] = 1 / metric.noise.RidgeOf(points.weights[fitted[i]]);
    LeastSquaresFit fit =
        FitLeastSquares(RowsOf(inputs, fitted), RowsOf(points.y, fitted), weights, settings, kernels, stop);
    for (std::size_t i = settings.first_left_out; i < fitted.size(); ++i) {
      all.variances[fitted[i]] = fit.variances[i];
      for (std::size_t output = 0; output < points.y.columns(); ++output)
        all.errors(fitted[i], output) = fit.errors(i, output);
    }
    all.model.experts[cell] = {std::move(fitted), std::move(fit.expansion.coefficients),
                               std::move(fit.expansion.intercepts), std::move(fit.expansion.slopes)};
  });
  return all;
}

ExpertsPredictor::ExpertsPredictor(Experts model, Matrix x, const Kernels& kernels)
    : model_(std::move(model)), x_(std::move(x)), kernels_(&kernels) {
  RequireSizes(model_, x_);
  inputs_ = MapInputs(model_.map, x_);
}

Matrix ExpertsPredictor::Predict(const Matrix& queries, const StopFlag& stop) const {
  Require(queries.columns() == x_.columns(), "queries need the columns of the points");
  const Matrix inputs = MapInputs(model_.map, queries);
  std::vector<std::vector<std::size_t>> by_cell(model_.experts.size());
  for (std::size_t row = 0; row < queries.rows(); ++row) by_cell[CellOf(model_.planes, inputs, row)].push_back(row);
  Matrix results(queries.rows(), model_.experts[0].intercepts.size());
  ThreadPool::ShareOut(by_cell.size(), [&](std::size_t cell) {
    const std::vector<std::size_t>& rows = by_cell[cell];
    if (rows.empty()) return;
    const Expert& expert = model_.experts[cell];
    const Predictor predictor(
        {model_.kernel, RowsOf(inputs_, expert.points), expert.coefficients, expert.intercepts, expert.slopes},
        *kernels_);
    const Matrix own = predictor.PredictAll(RowsOf(inputs, rows), stop);
    for (std::size_t output = 0; output < own.columns(); ++output) {
      for (std::size_t i = 0; i < rows.size(); ++i) results(rows[i], output) = own(i, output);
    }
    if (model_.shared_noise > 0) AddSharedNoise(expert, queries, rows, results);
  });
  if (model_.log_target) {
    for (double& value : results.Column(0)) value = model_.log_target->ValueAt(value);
  }
  return results;
}

void ExpertsPredictor::AddSharedNoise(const Expert& expert, const Matrix& queries, std::span<const std::size_t> rows,
                                      Matrix& results) const {
  for (const std::size_t row : rows) {
    const auto twin = std::ranges::find_if(
        expert.points, [&](std::size_t point) { return CompareRows(x_, point, queries, row) == 0; });
    if (twin == expert.points.end()) continue;
    const auto place = static_cast<std::size_t>(twin - expert.points.begin());
    for (std::size_t output = 0; output < results.columns(); ++output)
      results(row, output) += model_.shared_noise * expert.coefficients(place, output);
  }
}

}  // namespace krillcast
