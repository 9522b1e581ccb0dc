#pragma once
#include <cstddef>
#include <span>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"
#include "simd/kernels.h"

namespace krillcast {

// For each column, the strongest sign in the listed rows that y depends on it: alone, or through its product with
// another column, which neither need show alone. Chance seldom takes any column of a table above 1.
std::vector<double> ScreenTable(const Matrix& x, const Matrix& y, std::span<const std::size_t> rows,
                                const Kernels& kernels, const StopFlag& stop);

}  // namespace krillcast
