#include "svm/effects.h"

#include <algorithm>
#include <cmath>

#include "runtime/random.h"
#include "runtime/require.h"

namespace krillcast {
namespace {

constexpr std::size_t kFewestProbes = 64;
constexpr std::size_t kMostProbes = 256;
// Kernel values. More probes than the fewest are taken only within this.
constexpr std::size_t kBudgetOfProbes = 1'000'000;

double Square(double value) { return value * value; }

// Every kernel is a function of a sum with one term for each feature.
double Term(const KernelFunction& kernel, double a, double b) { return kernel.IsRadial() ? Square(a - b) : a * b; }

double KernelValue(const KernelFunction& kernel, double sum) {
  if (kernel.type == KernelType::kRbf) return std::exp(-kernel.gamma * sum);
  if (kernel.type == KernelType::kLinear) return sum;
  if (kernel.type == KernelType::kPolynomial) return std::pow(kernel.gamma * sum + kernel.coef0, kernel.degree);
  const double r = std::sqrt(3 * kernel.gamma * std::max(sum, 0.0));
  return (1 + r) * std::exp(-r);
}

template <class Index>
Matrix ScaledRows(const Matrix& x, const KernelFunction& kernel, const std::vector<Index>& rows) {
  Matrix scaled(rows.size(), kernel.features.size());
  for (std::size_t f = 0; f < scaled.columns(); ++f) {
    const double scale = kernel.ScaleOf(f);
    for (std::size_t i = 0; i < rows.size(); ++i) scaled(i, f) = scale * x(rows[i], kernel.features[f]);
  }
  return scaled;
}

}  // namespace

std::vector<double> MeasureEffects(const Matrix& x, const KernelFunction& kernel, const Expansion& expansion,
                                   const StopFlag& stop) {
  const std::vector<double>& coefficients = expansion.coefficients;
  Require(std::ranges::all_of(kernel.features, [&](std::size_t f) { return f < x.columns(); }) &&
              std::ranges::all_of(expansion.support_rows, [&](std::size_t row) { return row < x.rows(); }) &&
              coefficients.size() == expansion.support_rows.size(),
          "the machine must have been fitted on x");
  const Matrix supports = ScaledRows(x, kernel, expansion.support_rows);
  const std::size_t probes =
      std::clamp(kBudgetOfProbes / (1 + supports.rows() * supports.columns()), kFewestProbes, kMostProbes);

  RandomStream random(0);
  std::vector<double> effects(supports.columns());
  std::vector<double> sums(supports.rows());
  for (std::size_t probe = 0; probe < probes; ++probe) {
    // A row, and the one that lends it values.
    const Matrix pair = ScaledRows(x, kernel, std::vector{random.Below(x.rows()), random.Below(x.rows())});
    std::ranges::fill(sums, 0);
    for (std::size_t f = 0; f < effects.size(); ++f) {
      for (std::size_t s = 0; s < sums.size(); ++s) sums[s] += Term(kernel, supports(s, f), pair(0, f));
    }
    double output = 0;
    for (std::size_t s = 0; s < sums.size(); ++s) output += coefficients[s] * KernelValue(kernel, sums[s]);
    for (std::size_t f = 0; f < effects.size(); ++f) {
      stop.ThrowIfRequested();
      if (pair(0, f) == pair(1, f)) continue;
      double changed = 0;
      for (std::size_t s = 0; s < sums.size(); ++s) {
        const double shift = Term(kernel, supports(s, f), pair(1, f)) - Term(kernel, supports(s, f), pair(0, f));
        changed += coefficients[s] * KernelValue(kernel, sums[s] + shift);
      }
      effects[f] += Square(changed - output) / static_cast<double>(2 * probes);
    }
  }
  return effects;
}

}  // namespace krillcast
