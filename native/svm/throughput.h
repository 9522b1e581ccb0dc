#pragma once
#include "runtime/matrix.h"
#include "simd/kernels.h"
#include "svm/precision.h"

namespace krillcast {

// Multiply-adds of floats per second, on this thread.
struct Throughput {
  double peak;           // Of a loop that does nothing else.
  double kernel_matrix;  // Of a whole RBF matrix, counting only the dot products of its lower triangle.
};

// Each is the best of several tries, taken in turn.
Throughput MeasureThroughput(const Matrix& x, const Kernels& kernels);

// The CPU seconds that the Cholesky factorisation of a kernel matrix of x takes.
double MeasureFactorisation(const Matrix& x, Precision precision, const Kernels& kernels);

}  // namespace krillcast
