#include "svm/precision.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace krillcast {
namespace {

// libsvm holds kernel values as floats and reads out of bounds once they or its gradient are infinite.
constexpr double kLargestKernelValue = 1e30;
constexpr double kLargestResidual = 1e100;
// Beyond this, cancellation leaves an RBF exponent no correct digit.
constexpr double kLargestExponentTerm = 1e14;

// Squares of these stay far inside a float's range.
constexpr double kSmallestInFloat = 1e-8;
constexpr double kLargestInFloat = 1e8;

struct RowNorms {
  double spread = 0;   // mean squared distance from the centre
  double typical = 0;  // mean squared length
  double largest = 0;  // a bound on any squared length
};

RowNorms MeasureRows(const Samples& samples, const KernelFunction& kernel) {
  RowNorms norms;
  for (std::size_t f = 0; f < kernel.features.size(); ++f) {
    const ColumnSummary& column = samples.summaries[kernel.features[f]];
    const double weight = kernel.ScaleOf(f) * kernel.ScaleOf(f);
    norms.spread += weight * column.variance;
    norms.typical += weight * (column.variance + column.mean * column.mean);
    norms.largest += weight * (column.largest_magnitude * column.largest_magnitude);
  }
  return norms;
}

// The size of the terms that make up a kernel value of rows with this squared length.
double KernelTerms(const KernelFunction& kernel, double squared_length) {
  if (kernel.IsRadial()) return 1 + kernel.gamma * squared_length;
  if (kernel.type == KernelType::kLinear) return squared_length;
  return std::pow(kernel.gamma * squared_length + std::abs(kernel.coef0), kernel.degree);
}

bool SuitsFloat(double value) { return value >= kSmallestInFloat && value <= kLargestInFloat; }

}  // namespace

Precision ChoosePrecision(const Samples& samples, const SvmSettings& settings, SolverType solver) {
  const KernelFunction& kernel = settings.kernel;
  const bool radial = kernel.IsRadial();
  const RowNorms norms = MeasureRows(samples, kernel);
  const auto rows = static_cast<double>(samples.y.size());
  const auto [low, high] = std::ranges::minmax(samples.y);
  const double cost = settings.c * std::ranges::max(samples.weights);

  // Only our solver centres the rows.
  const bool centred = radial && solver == SolverType::kSimd;
  const double largest_terms = KernelTerms(kernel, centred ? norms.spread * rows : norms.largest);
  const double largest_residual = std::max(-low, high) + settings.epsilon + cost * rows * (1 + largest_terms);
  const bool representable = std::isfinite(norms.largest) && largest_residual < kLargestResidual && cost > 0 &&
                             largest_terms < (radial ? kLargestExponentTerm : kLargestKernelValue);
  if (!representable) return Precision::kOverflow;

  // Rounding errors of the kernel values add up like a random walk over the support vectors.
  const double terms = KernelTerms(kernel, radial ? norms.spread : norms.typical);
  const double noise = std::numeric_limits<float>::epsilon() / 2 * (8 * (high - low) + cost * std::sqrt(rows) * terms);
  const bool in_range = SuitsFloat(cost) && SuitsFloat(settings.tolerance) && SuitsFloat(largest_terms);
  return in_range && noise <= settings.tolerance ? Precision::kFloat : Precision::kDouble;
}

}  // namespace krillcast
