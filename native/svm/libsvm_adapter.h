#pragma once
#include <vector>

#include "runtime/matrix.h"
#include "svm/problem.h"
#include "svm/samples.h"

namespace krillcast {

// Runs libsvm with its own defaults for cache and shrinking. It has no row weights, keeps its own
// iteration limit and cannot be stopped.
Solution SolveWithLibsvm(const Samples& samples, const SvmSettings& settings);

std::vector<double> PredictWithLibsvm(const Matrix& x, const Expansion& expansion, const KernelFunction& kernel,
                                      const Matrix& queries);

}  // namespace krillcast
