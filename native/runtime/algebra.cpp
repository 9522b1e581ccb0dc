#include "runtime/algebra.h"

#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "runtime/stop_flag.h"

namespace krillcast {

double Dot(std::span<const double> a, std::span<const double> b) {
  // Separate sums let the compiler vectorise without reordering any of them.
  std::array<double, 8> sums{};
  std::size_t i = 0;
  for (; i + sums.size() <= a.size(); i += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  double total = std::accumulate(sums.begin(), sums.end(), 0.0);
  for (; i < a.size(); ++i) total += a[i] * b[i];
  return total;
}

void AddScaled(double factor, std::span<const double> from, std::span<double> to) {
  for (std::size_t i = 0; i < from.size(); ++i) to[i] += factor * from[i];
}

std::vector<double> Multiply(const Matrix& a, std::span<const double> x) {
  std::vector<double> product(a.rows());
  for (std::size_t j = 0; j < a.columns(); ++j) AddScaled(x[j], a.Column(j), product);
  return product;
}

std::vector<double> MultiplyTransposed(const Matrix& a, std::span<const double> x) {
  std::vector<double> product(a.columns());
  for (std::size_t j = 0; j < a.columns(); ++j) product[j] = Dot(a.Column(j), x);
  return product;
}

Matrix CrossProducts(const Matrix& a) {
  Matrix products(a.columns(), a.columns());
  for (std::size_t i = 0; i < a.columns(); ++i) {
    StopScope::ThrowIfRequested();
    for (std::size_t j = 0; j <= i; ++j) products(i, j) = Dot(a.Column(i), a.Column(j));
  }
  return products;
}

std::vector<double> RidgeRegression(const Matrix& a, std::span<const double> b, double penalty) {
  Matrix products = CrossProducts(a);
  for (std::size_t i = 0; i < a.columns(); ++i) products(i, i) += penalty;
  return SolvePositiveDefinite(std::move(products), MultiplyTransposed(a, b))
      .value_or(std::vector<double>(a.columns()));
}

// Modified Gram-Schmidt with b as a last column, which is as stable as Householder QR (Bjorck, 1967).
std::vector<double> LeastSquares(Matrix a, std::vector<double> b) {
  constexpr double kSpannedShare = 1e-20;  // of a column's squared length
  const std::size_t columns = a.columns();
  Matrix projections(columns, columns);
  std::vector<double> squared_lengths(columns);  // Stays 0 for a spanned column.
  std::vector<double> x(columns);
  for (std::size_t j = 0; j < columns; ++j) {
    StopScope::ThrowIfRequested();
    const std::span<double> column = a.Column(j);
    const double before = Dot(column, column);
    for (std::size_t k = 0; k < j; ++k) {
      if (squared_lengths[k] == 0) continue;
      projections(k, j) = Dot(a.Column(k), column) / squared_lengths[k];
      AddScaled(-projections(k, j), a.Column(k), column);
    }
    const double after = Dot(column, column);
    if (after <= kSpannedShare * before) continue;
    squared_lengths[j] = after;
    x[j] = Dot(column, b) / after;
    AddScaled(-x[j], column, b);
  }
  for (std::size_t j = columns; j-- > 0;) {
    for (std::size_t k = 0; k < j; ++k) x[k] -= projections(k, j) * x[j];
  }
  return x;
}

std::optional<Cholesky> CholeskyFactor(Matrix a) {
  std::vector<double> roots(a.columns());
  for (std::size_t j = 0; j < a.columns(); ++j) {
    StopScope::ThrowIfRequested();
    const std::span<double> column = a.Column(j).subspan(j);
    for (std::size_t k = 0; k < j; ++k) AddScaled(-a(j, k), a.Column(k).subspan(j), column);
    if (!(column[0] > 0)) return std::nullopt;
    roots[j] = std::sqrt(column[0]);
    for (double& value : column) value /= roots[j];
  }
  return Cholesky{.lower = std::move(a), .roots = std::move(roots)};
}

std::vector<double> SolveFactored(const Cholesky& factor, std::vector<double> b) {
  const auto& [lower, roots] = factor;
  for (std::size_t j = 0; j < b.size(); ++j) {
    for (std::size_t k = 0; k < j; ++k) b[j] -= lower(j, k) * b[k];
    b[j] /= roots[j];
  }
  for (std::size_t j = b.size(); j-- > 0;) {
    b[j] = (b[j] - Dot(lower.Column(j).subspan(j + 1), std::span(b).subspan(j + 1))) / lower(j, j);
  }
  return b;
}

std::optional<std::vector<double>> SolvePositiveDefinite(Matrix a, std::vector<double> b) {
  const std::optional<Cholesky> factor = CholeskyFactor(std::move(a));
  if (!factor) return std::nullopt;
  return SolveFactored(*factor, std::move(b));
}

}  // namespace krillcast
