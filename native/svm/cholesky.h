#pragma once
#include <cstddef>
#include <functional>
#include <span>

#include "runtime/scratch.h"
#include "runtime/stop_flag.h"
#include "simd/dense_kernels.h"

namespace krillcast {

// The lower triangle of a symmetric matrix, and then its Cholesky factor l. Each panel of rows is one strip, with a
// line for each column up to the end of its diagonal block. That is the layout which the tiles read, so nothing is
// copied. Every number is summed in one order, whichever thread does it.
template <class Real>
class BlockedCholesky {
 public:
  static constexpr std::size_t kSide = kPanelRows<Real>;
  static constexpr std::size_t kBlock = kSide * kSide;

  BlockedCholesky(std::size_t rows, const DenseKernels<Real>& kernels, const StopFlag& stop)
      : rows_(rows),
        panels_(RoundUp(rows, kSide) / kSide),
        kernels_(&kernels),
        stop_(&stop),
        values_(panels_ * (panels_ + 1) / 2 * kBlock) {}

  [[nodiscard]] std::size_t panels() const { return panels_; }
  // The rows with their padding.
  [[nodiscard]] std::size_t size() const { return panels_ * kSide; }
  [[nodiscard]] Real* Strip(std::size_t panel) const { return values_.data() + panel * (panel + 1) / 2 * kBlock; }

  // Adds `ridge` to the diagonal and factors, whatever the padding held. The matrix must be positive semi-definite, so
  // a pivot under half its ridge shows that rounding has taken over, and gives false.
  [[nodiscard]] bool Factor(std::span<const double> ridge);

  // Each lane of the strip is a right-hand side, and becomes its solution.
  void Solve(Real* strip) const;

  // A panel's rows of the upper triangular u with u u' = the matrix's inverse: a line for each column from the panel's
  // diagonal block on.
  void InverseRoot(std::size_t first, Real* strip) const;

  // Runs parts that each take about `blocks` products of blocks, on idle threads too where that pays.
  void ForEach(std::size_t parts, std::size_t blocks, const std::function<void(std::size_t)>& run) const;

 private:
  // Solves for the block of a strip that lies under the diagonal block `panel`. The strip begins at block `first`.
  void Substitute(std::size_t panel, std::size_t first, Real* strip) const;

  std::size_t rows_;
  std::size_t panels_;
  const DenseKernels<Real>* kernels_;
  const StopFlag* stop_;
  Scratch<Real> values_;
};

extern template class BlockedCholesky<float>;
extern template class BlockedCholesky<double>;

}  // namespace krillcast
