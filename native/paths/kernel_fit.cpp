#include "paths/kernel_fit.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "paths/summaries.h"

namespace krillcast::paths {
namespace {

// Over pairs that are spread through the rows.
double MedianDistance(const Matrix& x) {
  std::vector<double> distances(std::min<std::size_t>(4 * x.rows(), 1000));
  for (std::size_t pair = 0; pair < distances.size(); ++pair) {
    const std::size_t a = pair * x.rows() / distances.size();
    const std::size_t b = (a + 1 + pair * 7919 % std::max<std::size_t>(x.rows() - 1, 1)) % x.rows();
    for (std::size_t column = 0; column < x.columns(); ++column) {
      distances[pair] += (x(a, column) - x(b, column)) * (x(a, column) - x(b, column));
    }
  }
  return std::sqrt(Median(std::move(distances)));
}

}  // namespace

Matrix MatrixOf(std::span<const std::vector<double>> rows) {
  Matrix matrix(rows.size(), rows.front().size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t column = 0; column < matrix.columns(); ++column) matrix(row, column) = rows[row][column];
  }
  return matrix;
}

KernelFunction LaplaceKernel(double gamma, std::size_t columns) {
  KernelFunction kernel{KernelType::kLaplace, gamma, 0, 0, std::vector<std::size_t>(columns)};
  std::iota(kernel.features.begin(), kernel.features.end(), 0);
  return kernel;
}

LeastSquaresFit FitKernel(Matrix x, const Matrix& y, double penalty, bool leave_one_out, const Machine& machine) {
  const double distance = std::max(MedianDistance(x), 0.1);
  LeastSquaresSettings settings;
  settings.kernel = LaplaceKernel(1 / (2 * distance), x.columns());
  settings.constant = 1;
  settings.linear.assign(x.columns(), 0.1 / (distance * distance));
  settings.penalty = penalty;
  settings.precision = Precision::kFloat;
  settings.leave_one_out = leave_one_out;
  return FitLeastSquares(std::move(x), y, {}, settings, machine.kernels, machine.stop);
}

}  // namespace krillcast::paths
