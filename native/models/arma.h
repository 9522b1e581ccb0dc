#pragma once
#include <cstddef>
#include <span>

#include "models/linear.h"
#include "runtime/stop_flag.h"

namespace krillcast {

// Whether x[t] = sum of sign * coefficients[k] * x[t-1-k] dies away, with a margin from the unit circle.
// The sign is 1 to test an AR part for stationarity and -1 to test an MA part for invertibility.
bool IsStable(std::span<const double> coefficients, double sign);

// Adds `error_lags` moving-average terms to a fitted autoregression, by conditional least squares
// (Levenberg-Marquardt). Every step stays stationary and invertible, and lowers the sum of squares.
// `series` is centred and starts with the autoregression's lags.
LinearModel FitArma(LinearModel autoregression, std::size_t error_lags, std::span<const double> series,
                    const StopFlag& stop);

}  // namespace krillcast
