#pragma once
#include <span>
#include <vector>

#include "runtime/aligned.h"
#include "runtime/matrix.h"
#include "simd/kernels.h"
#include "svm/problem.h"
#include "svm/samples.h"

namespace krillcast {

// Row i starts at values[i * side]. Rows and the diagonal are padded to `side`.
template <class Real>
struct GramMatrix {
  std::span<const Real> values;
  AlignedVector<Real> diagonal;
  std::size_t side;
};

// Evaluates one kernel function in the precision Real. It borrows its arguments.
template <class Real>
class KernelSpace {
 public:
  KernelSpace(const KernelFunction& kernel, std::span<const ColumnSummary> summaries, const Kernels& kernels);

  // The matrix lives in the thread's scratch block.
  [[nodiscard]] GramMatrix<Real> Gram(const Matrix& x) const;

  [[nodiscard]] std::vector<double> Predict(const Matrix& x, const Expansion& expansion, const Matrix& queries) const;

 private:
  struct Packed {
    AlignedVector<Real> values;
    AlignedVector<Real> half_norms;
    Panels<Real> panels{};
  };

  template <class RowAt>
  [[nodiscard]] Packed Pack(const Matrix& x, std::size_t count, RowAt row_at) const;

  const KernelFunction* kernel_;
  std::span<const ColumnSummary> summaries_;
  const SolverKernels<Real>* kernels_;
  KernelShape<Real> shape_{false, 1, 0};
  double scale_ = 1;
};

extern template class KernelSpace<float>;
extern template class KernelSpace<double>;

}  // namespace krillcast
