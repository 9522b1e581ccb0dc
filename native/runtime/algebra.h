#pragma once
#include <optional>
#include <span>
#include <vector>

#include "runtime/matrix.h"

namespace krillcast {

double Dot(std::span<const double> a, std::span<const double> b);

// to += factor * from
void AddScaled(double factor, std::span<const double> from, std::span<double> to);

std::vector<double> Multiply(const Matrix& a, std::span<const double> x);

std::vector<double> MultiplyTransposed(const Matrix& a, std::span<const double> x);

// The lower triangle of a'a.
Matrix CrossProducts(const Matrix& a);

// The x that minimises |a x - b|^2 + penalty |x|^2, for a penalty above 0.
std::vector<double> RidgeRegression(const Matrix& a, std::span<const double> b, double penalty);

// The x that minimises |a x - b|. A column that earlier ones already span gets the coefficient 0.
std::vector<double> LeastSquares(Matrix a, std::vector<double> b);

// The l with l l' = a.
struct Cholesky {
  Matrix lower;
  // Its diagonal, before the division that may move a last bit. Stored results were solved with these.
  std::vector<double> roots;
};

// From the lower triangle of `a`; nothing if `a` is not positive definite.
std::optional<Cholesky> CholeskyFactor(Matrix a);

// Solves a x = b, given the Cholesky factor of a.
std::vector<double> SolveFactored(const Cholesky& factor, std::vector<double> b);

// Solves a x = b from the lower triangle of `a`; nothing if `a` is not positive definite.
std::optional<std::vector<double>> SolvePositiveDefinite(Matrix a, std::vector<double> b);

}  // namespace krillcast
