#pragma once
// The least-squares SVR as every member of a path uses it: a Laplace kernel, a constant and a linear part.
#include <span>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"
#include "svm/least_squares.h"

namespace krillcast::paths {

struct Machine {
  const Kernels& kernels;
  const StopFlag& stop;
};

using Rows = std::vector<std::vector<double>>;

// Needs a row.
Matrix MatrixOf(std::span<const std::vector<double>> rows);

KernelFunction LaplaceKernel(double gamma, std::size_t columns);

// The kernel's width and the linear part's weight follow from the distances between the rows.
LeastSquaresFit FitKernel(Matrix x, const Matrix& y, double penalty, bool leave_one_out, const Machine& machine);

}  // namespace krillcast::paths
