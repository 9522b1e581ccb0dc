#include "svm/kernel_space.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "simd/dispatch.h"

namespace krillcast {

template <class Real>
KernelSpace<Real>::KernelSpace(const KernelFunction& kernel, std::span<const ColumnSummary> summaries,
                               const Kernels& kernels)
    : kernel_(&kernel), summaries_(summaries), kernels_(&SolverKernelsOf<Real>(kernels)) {
  if (kernel.type == KernelType::kRbf) {
    shape_.radial = true;
    scale_ = std::sqrt(kernel.gamma) * std::sqrt(2 * std::numbers::log2e);
  } else if (kernel.type == KernelType::kPolynomial) {
    shape_ = {false, kernel.degree, static_cast<Real>(kernel.coef0)};
    scale_ = std::sqrt(kernel.gamma);
  }
}

template <class Real>
template <class RowAt>
typename KernelSpace<Real>::Packed KernelSpace<Real>::Pack(const Matrix& x, std::size_t count, RowAt row_at) const {
  constexpr std::size_t kRows = kPanelRows<Real>;
  const std::size_t features = kernel_->features.size();
  const std::size_t padded = RoundUp(count, kRows);
  const double scale = scale_;
  Packed packed{AlignedVector<Real>(padded * features), AlignedVector<Real>(padded)};
  std::vector<double> norms(padded);
  for (std::size_t feature = 0; feature < features; ++feature) {
    const std::size_t column = kernel_->features[feature];
    const std::span<const double> source = x.Column(column);
    // Distances ignore a shift, and centring keeps the digits that the norms would cancel.
    const double centre = shape_.radial ? summaries_[column].mean : 0.0;
    for (std::size_t first = 0; first < count; first += kRows) {
      Real* panel = &packed.values[first * features + feature * kRows];
      const std::size_t rows = std::min(kRows, count - first);
      for (std::size_t i = 0; i < rows; ++i) panel[i] = static_cast<Real>((source[row_at(first + i)] - centre) * scale);
      for (std::size_t i = 0; i < kRows; ++i) norms[first + i] += static_cast<double>(panel[i]) * panel[i];
    }
  }
  std::ranges::transform(norms, packed.half_norms.begin(), [](double norm) { return static_cast<Real>(norm / 2); });
  packed.panels = {packed.values.data(), packed.half_norms.data(), count, features};
  return packed;
}

template <class Real>
GramMatrix<Real> KernelSpace<Real>::Gram(const Matrix& x) const {
  const Packed rows = Pack(x, x.rows(), std::identity{});
  const std::size_t side = rows.half_norms.size();
  const std::span<Real> storage = ThreadScratch<Real>(side * side);
  kernels_->gram(rows.panels, shape_, storage.data());
  AlignedVector<Real> diagonal(side);
  for (std::size_t i = 0; i < side; ++i) {
    if (shape_.radial) storage[i * side + i] = 1;
    diagonal[i] = storage[i * side + i];
  }
  return {storage, std::move(diagonal), side};
}

template <class Real>
std::vector<double> KernelSpace<Real>::Predict(const Matrix& x, const Expansion& expansion,
                                               const Matrix& queries) const {
  const std::span<const std::size_t> rows = expansion.support_rows;
  const Packed supports = Pack(x, rows.size(), [rows](std::size_t i) { return rows[i]; });
  const Packed packed_queries = Pack(queries, queries.rows(), std::identity{});
  AlignedVector<Real> coefficients(supports.half_norms.size());
  std::ranges::transform(expansion.coefficients, coefficients.begin(), [](double c) { return static_cast<Real>(c); });
  std::vector<double> sums(packed_queries.half_norms.size(), expansion.intercept);
  kernels_->expand(supports.panels, coefficients.data(), packed_queries.panels, shape_, sums.data());
  sums.resize(queries.rows());
  return sums;
}

template class KernelSpace<float>;
template class KernelSpace<double>;

}  // namespace krillcast
