#pragma once
#include <span>
#include <vector>

#include "runtime/matrix.h"
#include "svm/cholesky.h"
#include "svm/kernel_space.h"
#include "svm/least_squares.h"

namespace krillcast {

// The linear system of a least-squares SVR, in the precision Real. It borrows its arguments.
template <class Real>
class KernelSystem {
 public:
  KernelSystem(const Matrix& x, const LeastSquaresSettings& settings, const Kernels& kernels, const StopFlag& stop);

  // False if the ridge is lost in rounding. Call it once, before the others.
  [[nodiscard]] bool Factor(std::span<const double> ridge) { return matrix_.Factor(ridge); }
  [[nodiscard]] Matrix Solve(const Matrix& y) const;
  // The rows before `first` may get 0.
  [[nodiscard]] std::vector<double> InverseDiagonal(std::size_t first) const;

  [[nodiscard]] const KernelSpace<Real>& space() const { return space_; }
  [[nodiscard]] const BlockedCholesky<Real>& matrix() const { return matrix_; }

 private:
  KernelSpace<Real> space_;
  BlockedCholesky<Real> matrix_;
};

extern template class KernelSystem<float>;
extern template class KernelSystem<double>;

}  // namespace krillcast
