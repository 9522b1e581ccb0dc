#include "svm/kernel_system.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace krillcast {
namespace {

// The constant and the linear part are the dot products of these rows, in panels.
template <class Real>
AlignedVector<Real> LinearFactors(const Matrix& x, const LeastSquaresSettings& settings, std::size_t& depth) {
  constexpr std::size_t kSide = kPanelRows<Real>;
  depth = 1 + static_cast<std::size_t>(std::ranges::count_if(settings.linear, [](double own) { return own > 0; }));
  AlignedVector<Real> factors(RoundUp(x.rows(), kSide) * depth, static_cast<Real>(std::sqrt(settings.constant)));
  for (std::size_t column = 0, line = 1; column < settings.linear.size(); ++column) {
    if (!(settings.linear[column] > 0)) continue;
    const double root = std::sqrt(settings.linear[column]);
    for (std::size_t row = 0; row < x.rows(); ++row) {
      factors[(row / kSide * depth + line) * kSide + row % kSide] = static_cast<Real>(root * x(row, column));
    }
    ++line;
  }
  return factors;
}

}  // namespace

template <class Real>
KernelSystem<Real>::KernelSystem(const Matrix& x, const LeastSquaresSettings& settings, const Kernels& kernels,
                                 const StopFlag& stop)
    : space_(settings.kernel, x, SummariseColumns(x), kernels, stop), matrix_(x.rows(), *space_.kernels().dense, stop) {
  constexpr std::size_t kSide = kPanelRows<Real>;
  std::size_t depth = 0;
  const AlignedVector<Real> factors = LinearFactors<Real>(x, settings, depth);
  const std::size_t panels = matrix_.panels();
  space_.ForEachPart(panels, x.rows() * x.rows() / 2, [&](std::size_t part) {
    const std::size_t panel = panels - 1 - part;  // The longest first.
    std::array<std::uint32_t, kSide> rows{};
    std::array<Real*, kSide> lines{};
    for (std::size_t first = 0; first <= panel * kSide; first += kSide) {
      std::iota(rows.begin(), rows.end(), first);
      for (std::size_t i = 0; i < kSide; ++i) lines[i] = matrix_.Strip(panel) + (first + i) * kSide;
      space_.Rows(rows, panel * kSide, kSide, lines.data());
      space_.kernels().dense->add_products(
          {&factors[first * depth], kSide, kSide, &factors[panel * kSide * depth], depth}, 1, lines[0]);
    }
  });
}

template <class Real>
Matrix KernelSystem<Real>::Solve(const Matrix& y) const {
  constexpr std::size_t kSide = kPanelRows<Real>;
  Matrix solution(y.rows(), y.columns());
  matrix_.ForEach(RoundUp(y.columns(), kSide) / kSide, matrix_.panels() * matrix_.panels(), [&](std::size_t part) {
    const Scratch<Real> strip(matrix_.size() * kSide);
    std::fill_n(strip.data(), matrix_.size() * kSide, 0);
    const std::size_t count = std::min(kSide, y.columns() - part * kSide);
    // Each output is brought near 1, so that its units cannot take it out of a float's range.
    std::array<double, kSide> sizes{};
    for (std::size_t lane = 0; lane < count; ++lane) {
      const std::span<const double> values = y.Column(part * kSide + lane);
      for (const double value : values) sizes[lane] = std::max(sizes[lane], std::abs(value));
      if (sizes[lane] == 0) continue;
      for (std::size_t row = 0; row < y.rows(); ++row)
        strip.data()[row * kSide + lane] = static_cast<Real>(values[row] / sizes[lane]);
    }
    matrix_.Solve(strip.data());
    for (std::size_t lane = 0; lane < count; ++lane) {
      for (std::size_t row = 0; row < y.rows(); ++row)
        solution(row, part * kSide + lane) = strip.data()[row * kSide + lane] * sizes[lane];
    }
  });
  return solution;
}

template <class Real>
std::vector<double> KernelSystem<Real>::InverseDiagonal(std::size_t first) const {
  constexpr std::size_t kSide = kPanelRows<Real>;
  std::vector<double> diagonal(matrix_.size());
  const std::size_t panels = matrix_.panels() - std::min(first / kSide, matrix_.panels());
  matrix_.ForEach(panels, panels * panels / 6, [&](std::size_t part) {
    const std::size_t panel = first / kSide + part;
    const std::size_t lines = matrix_.size() - panel * kSide;
    const Scratch<Real> strip(matrix_.size() * kSide);
    matrix_.InverseRoot(panel, strip.data());
    std::array<double, kSide> sums{};
    for (std::size_t line = 0; line < lines; ++line) {
      for (std::size_t lane = 0; lane < kSide; ++lane) {
        const double value = strip.data()[line * kSide + lane];
        sums[lane] += value * value;
      }
    }
    std::ranges::copy(sums, &diagonal[panel * kSide]);
  });
  diagonal.resize(space_.rows());
  return diagonal;
}

template class KernelSystem<float>;
template class KernelSystem<double>;

}  // namespace krillcast
