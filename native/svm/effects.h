#pragma once
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"
#include "svm/problem.h"

namespace krillcast {

// How much each feature moves a machine that was fitted on `x`: half the mean square of the change
// in its output when the feature takes its value from another row. That is Jansen's estimate of the feature's total
// effect, the variance that it causes alone and with others. It is taken on a fixed sample of the rows.
std::vector<double> MeasureEffects(const Matrix& x, const KernelFunction& kernel, const Expansion& expansion,
                                   const StopFlag& stop);

}  // namespace krillcast
