#include "models/pca.h"

#include <numeric>
#include <utility>

#include "runtime/algebra.h"

namespace krillcast {

Eigensystem PrincipalComponents(Matrix x, const StopFlag& stop) {
  Require(x.rows() >= 2, "a covariance needs two rows");
  const auto rows = static_cast<double>(x.rows());
  Matrix covariance(x.columns(), x.columns());
  for (std::size_t i = 0; i < x.columns(); ++i) {
    stop.ThrowIfRequested();
    const std::span<double> column = x.Column(i);
    const double mean = std::accumulate(column.begin(), column.end(), 0.0) / rows;
    for (double& value : column) value -= mean;
    for (std::size_t j = 0; j <= i; ++j) covariance(i, j) = covariance(j, i) = Dot(column, x.Column(j)) / (rows - 1);
  }
  return SymmetricEigensystem(std::move(covariance), stop);
}

}  // namespace krillcast
