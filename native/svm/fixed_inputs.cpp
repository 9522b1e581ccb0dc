#include "svm/fixed_inputs.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "simd/dispatch.h"
#include "svm/dual.h"
#include "svm/kernel_space.h"
#include "svm/local_weights.h"
#include "svm/smo.h"

namespace krillcast {
namespace {

// From one row of `from` to every row of `to`.
std::vector<double> SquaredDistances(const Matrix& from, std::size_t row, const Matrix& to) {
  std::vector<double> squares(to.rows());
  for (std::size_t column = 0; column < to.columns(); ++column) {
    const std::span<const double> values = to.Column(column);
    const double own = from(row, column);
    for (std::size_t i = 0; i < squares.size(); ++i) squares[i] += (values[i] - own) * (values[i] - own);
  }
  return squares;
}

template <class Real>
AlignedVector<Real> DistanceMatrix(const Matrix& from, const Matrix& to) {
  const std::size_t stride = RoundUp(to.rows(), kPanelRows<Real>);
  AlignedVector<Real> matrix(from.rows() * stride);
  for (std::size_t row = 0; row < from.rows(); ++row) {
    std::ranges::transform(SquaredDistances(from, row, to), matrix.data() + row * stride,
                           [](double square) { return static_cast<Real>(square); });
  }
  return matrix;
}

// Sums what the fits of all queries did.
void Include(const Solution& local, double queries, Evaluation& whole) {
  whole.solution.iterations += local.iterations;
  if (local.status != FitStatus::kConverged) whole.solution.status = local.status;
  whole.support_vectors += static_cast<double>(local.expansion.coefficients.size()) / queries;
}

}  // namespace

FixedInputs::FixedInputs(const Samples& samples, const Matrix& queries, double query_span)
    : samples_(&samples), queries_(&queries), query_span_(query_span) {}

template <class Real>
const FixedInputs::Distances<Real>& FixedInputs::DistancesIn() const {
  auto& distances = std::get<Distances<Real>>(distances_);
  std::call_once(distances.computed, [&] {
    distances.to_rows = DistanceMatrix<Real>(samples_->x, samples_->x);
    distances.to_queries = DistanceMatrix<Real>(samples_->x, *queries_);
  });
  return distances;
}

const std::vector<std::vector<double>>& FixedInputs::QueryWeights() const {
  std::call_once(weights_computed_, [&] {
    query_weights_.resize(queries_->rows());
    for (std::size_t query = 0; query < queries_->rows(); ++query) {
      std::vector<double> distances = SquaredDistances(*queries_, query, samples_->x);
      for (double& distance : distances) distance = std::sqrt(distance);
      query_weights_[query] = TricubeWeights(distances, query_span_);
    }
  });
  return query_weights_;
}

template <class Real>
Evaluation FixedInputs::Evaluate(const SvmSettings& settings, const Kernels& kernels, const StopFlag& stop) const {
  const SolverKernels<Real>& vectors = SolverKernelsOf<Real>(kernels);
  const Distances<Real>& distances = DistancesIn<Real>();
  const std::size_t side = RoundUp(samples_->y.size(), kPanelRows<Real>);
  const std::size_t stride = RoundUp(queries_->rows(), kPanelRows<Real>);
  const auto rate = static_cast<Real>(settings.kernel.gamma * std::numbers::log2e);

  const std::span<Real> storage = ThreadScratch<Real>(distances.to_rows.size());
  vectors.decay(distances.to_rows.data(), rate, storage.size(), storage.data());
  const GramMatrix<Real> gram{storage, AlignedVector<Real>(side, 1), side};
  const DualMaker duals(samples_->y, settings);

  Evaluation evaluation;
  if (query_span_ == 0) {
    evaluation.solution = SolveDual(duals.Make(samples_->weights), gram, settings, kernels, stop);
    const Expansion& expansion = evaluation.solution.expansion;
    evaluation.support_vectors = static_cast<double>(expansion.coefficients.size());
    evaluation.predictions.assign(stride, expansion.intercept);
    AlignedVector<Real> row(stride);
    for (std::size_t i = 0; i < expansion.coefficients.size(); ++i) {
      vectors.decay(distances.to_queries.data() + expansion.support_rows[i] * stride, rate, stride, row.data());
      vectors.accumulate(row.data(), expansion.coefficients[i], stride, evaluation.predictions.data());
    }
    evaluation.predictions.resize(queries_->rows());
    return evaluation;
  }

  for (const std::vector<double>& weights : QueryWeights()) {
    stop.ThrowIfRequested();
    const std::size_t query = evaluation.predictions.size();
    const Solution local = SolveDual(duals.Make(weights), gram, settings, kernels, stop);
    double prediction = local.expansion.intercept;
    for (std::size_t i = 0; i < local.expansion.coefficients.size(); ++i) {
      const double square = distances.to_queries[local.expansion.support_rows[i] * stride + query];
      prediction += local.expansion.coefficients[i] * std::exp(-settings.kernel.gamma * square);
    }
    evaluation.predictions.push_back(prediction);
    Include(local, static_cast<double>(queries_->rows()), evaluation);
  }
  return evaluation;
}

template Evaluation FixedInputs::Evaluate<float>(const SvmSettings&, const Kernels&, const StopFlag&) const;
template Evaluation FixedInputs::Evaluate<double>(const SvmSettings&, const Kernels&, const StopFlag&) const;

}  // namespace krillcast
