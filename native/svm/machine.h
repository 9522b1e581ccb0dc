#pragma once
#include <span>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"
#include "svm/fixed_inputs.h"
#include "svm/problem.h"
#include "svm/samples.h"

namespace krillcast {

struct Backend {
  SolverType solver;
  const Kernels* kernels;
};

// Fits one candidate and predicts `queries` in the precision of the fit. `fixed`, if given, was made from the
// same samples and queries.
Evaluation Evaluate(const Samples& samples, const Matrix& queries, const SvmSettings& settings, const Backend& backend,
                    const StopFlag& stop, const FixedInputs* fixed = nullptr);

// Decision values of a stored model, in double.
std::vector<double> Predict(const Matrix& supports, std::span<const double> coefficients, double intercept,
                            const KernelFunction& kernel, const Matrix& queries, const Backend& backend);

}  // namespace krillcast
