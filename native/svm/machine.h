#pragma once
#include <span>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"
#include "svm/problem.h"
#include "svm/samples.h"

namespace krillcast {

struct Backend {
  SolverType solver;
  const Kernels* kernels;
};

struct Evaluation {
  Solution solution;
  std::vector<double> predictions;  // NaN after an overflow.
};

// Fits one candidate and predicts `queries` in the precision of the fit.
Evaluation Evaluate(const Samples& samples, const Matrix& queries, const SvmSettings& settings, const Backend& backend,
                    const StopFlag& stop);

// Decision values of a stored model, in double.
std::vector<double> Predict(const Matrix& supports, std::span<const double> coefficients, double intercept,
                            const KernelFunction& kernel, const Matrix& queries, const Backend& backend);

}  // namespace krillcast
