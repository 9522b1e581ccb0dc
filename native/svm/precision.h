#pragma once
#include <cstdint>

#include "svm/problem.h"
#include "svm/samples.h"

namespace krillcast {

enum class Precision : std::uint8_t { kFloat, kDouble, kOverflow };

// The cheapest arithmetic whose rounding stays under the tolerance. It looks at the training rows only,
// so the rows to be predicted cannot change a fit.
Precision ChoosePrecision(const Samples& samples, const SvmSettings& settings, SolverType solver);

}  // namespace krillcast
