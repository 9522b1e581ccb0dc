#pragma once
#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/scratch.h"
#include "runtime/stop_flag.h"
#include "simd/kernels.h"
#include "svm/problem.h"
#include "svm/samples.h"

namespace krillcast {

// Room for rows in the layout of Panels.
template <class Real>
class PackedRows {
 public:
  PackedRows(std::size_t rows, std::size_t features)
      : rows_(rows), features_(features), memory_(RoundUp(rows, kPanelRows<Real>) * (features + 1)) {}

  [[nodiscard]] Real* HalfNorms(std::size_t first) const { return memory_.data() + first; }
  [[nodiscard]] Real* Values(std::size_t first) const {
    return memory_.data() + RoundUp(rows_, kPanelRows<Real>) + first * features_;
  }
  // Up to `count` rows, from the start of a panel.
  [[nodiscard]] Panels<Real> Slice(std::size_t first, std::size_t count) const {
    return {Values(first), HalfNorms(first), std::min(count, rows_ - first), features_};
  }
  [[nodiscard]] Panels<Real> All() const { return Slice(0, rows_); }

 private:
  std::size_t rows_;
  std::size_t features_;
  Scratch<Real> memory_;
};

// The distance between the rows of a square matrix. A power of two would put a whole column in one cache set.
template <class Real>
constexpr std::size_t StrideFor(std::size_t rows) {
  const std::size_t blocks = RoundUp(rows, kRowBlock<Real>) / kRowBlock<Real>;
  return (blocks | 1) * kRowBlock<Real>;
}

// One kernel function on the rows of `x`, in the precision Real. It borrows its arguments. Large jobs are shared
// with idle threads, and all obey the stop flag.
template <class Real>
class KernelSpace {
 public:
  KernelSpace(const KernelFunction& kernel, const Matrix& x, std::span<const ColumnSummary> summaries,
              const Kernels& kernels, const StopFlag& stop)
      : KernelSpace(kernel, x, x.rows(), summaries, kernels, stop) {}

  // On the first `rows` of `x`.
  KernelSpace(const KernelFunction& kernel, const Matrix& x, std::size_t rows, std::span<const ColumnSummary> summaries,
              const Kernels& kernels, const StopFlag& stop);

  // Some rows of another space, numbered from 0.
  KernelSpace(const KernelSpace& whole, std::span<const std::uint32_t> rows);

  [[nodiscard]] std::size_t rows() const { return rows_of_x_.size(); }
  [[nodiscard]] std::size_t features() const { return centres_.size(); }
  // What a feature is multiplied by in the panels.
  [[nodiscard]] double ScaleOf(std::size_t feature) const { return scales_[feature]; }
  [[nodiscard]] Panels<Real> panels() const { return packed_.All(); }
  [[nodiscard]] const SolverKernels<Real>& kernels() const { return *kernels_; }

  // The kernel values among all rows, padded to whole blocks.
  void Gram(Real* out, std::size_t stride) const;

  // out[p][c] = K(rows[p], first + c), for whole panels.
  void Rows(std::span<const std::uint32_t> rows, std::size_t first, std::size_t count, Real* const* out) const;

  // For `count` rows of `queries`, from `first` on.
  [[nodiscard]] std::vector<double> Predict(const Expansion& expansion, const Matrix& queries, std::size_t first,
                                            std::size_t count) const;

  // The sums over all rows for several outputs, without intercepts. `coefficients` has a row for each row here, padded
  // to whole batches.
  [[nodiscard]] Matrix PredictAll(std::span<const Real> coefficients, std::size_t outputs, const Matrix& queries,
                                  const StopFlag& stop) const;

  // Runs the parts of a job of so many kernel values.
  void ForEachPart(std::size_t parts, std::size_t values, const std::function<void(std::size_t)>& run) const;

 private:
  // Packs the rows listed, or else those from `first` on.
  void Pack(const Matrix& from, std::size_t first, const std::uint32_t* listed, const PackedRows<Real>& to) const;

  const KernelFunction* kernel_;
  const Matrix* x_;
  const SolverKernels<Real>* kernels_;
  const StopFlag* stop_;
  KernelShape<Real> shape_{KernelType::kLinear, 1, 0};
  std::vector<double> scales_;
  std::vector<double> centres_;
  std::vector<std::uint32_t> rows_of_x_;
  PackedRows<Real> packed_;
};

extern template class KernelSpace<float>;
extern template class KernelSpace<double>;

}  // namespace krillcast
