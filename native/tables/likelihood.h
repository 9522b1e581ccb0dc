#pragma once
#include <span>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"
#include "svm/least_squares.h"

namespace krillcast {

// The derivatives of minus the log likelihood that y has under a Gaussian process with a least-squares SVR's kernel,
// times the best amplitude (Rasmussen and Williams, 2006, section 5.4).
struct LikelihoodGradient {
  Matrix inputs;               // By each value of the kernel's features.
  std::vector<double> ridge;   // By each row's addition to the diagonal.
  std::vector<double> linear;  // By each column's linear weight, where that is above 0.
  double amplitude{};          // 0 if the ridge was lost in rounding, or y is all 0. Then there are no derivatives.
};

// For the kernels of distance, without scales. It reads `ridge` in place of the penalty.
LikelihoodGradient GradientOfLikelihood(const Matrix& x, const Matrix& y, std::span<const double> ridge,
                                        const LeastSquaresSettings& settings, const Kernels& kernels,
                                        const StopFlag& stop);

}  // namespace krillcast
