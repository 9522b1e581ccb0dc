#include "tables/likelihood.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "runtime/algebra.h"
#include "svm/kernel_system.h"

namespace krillcast {
namespace {

// The derivative by the kernel matrix is w = (outputs * inverse - solution solution' / amplitude) / 2. Each block of it
// is made, passed on to the rows' inputs, and forgotten.
template <class Real>
void PullRows(const KernelSystem<Real>& system, const Matrix& solution, KernelType type, LikelihoodGradient& gradient) {
  constexpr std::size_t kSide = kPanelRows<Real>;
  constexpr std::size_t kBlock = kSide * kSide;
  const BlockedCholesky<Real>& matrix = system.matrix();
  const DenseKernels<Real>& kernels = *system.space().kernels().dense;
  const Panels<Real> packed = system.space().panels();
  const std::size_t panels = matrix.panels();
  const std::size_t outputs = solution.columns();

  const Scratch<Real> roots(panels * (panels + 1) / 2 * kBlock);
  const auto root = [&](std::size_t panel) {
    return roots.data() + (panels - panel) * (panels - panel - 1) / 2 * kBlock;
  };
  matrix.ForEach(panels, panels * panels / 6, [&](std::size_t panel) { matrix.InverseRoot(panel, root(panel)); });
  AlignedVector<Real> solved(matrix.size() * outputs);
  for (std::size_t row = 0; row < solution.rows(); ++row) {
    for (std::size_t o = 0; o < outputs; ++o) {
      solved[(row / kSide * outputs + o) * kSide + row % kSide] =
          static_cast<Real>(solution(row, o) / std::sqrt(gradient.amplitude));
    }
  }

  AlignedVector<Real> pulls(matrix.size() * packed.features);
  AlignedVector<Real> block(kBlock);
  AlignedVector<Real> mirrored(kBlock);
  gradient.ridge.resize(matrix.size());
  const auto pull = [&](std::size_t own, std::size_t other, const Real* weights) {
    const std::size_t strip = kSide * packed.features;
    kernels.pull({type, packed.features, packed.values + own * strip, packed.values + other * strip, weights},
                 &pulls[own * strip]);
  };
  for (std::size_t i = 0; i < panels; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      std::ranges::fill(block, 0);
      kernels.add_products({root(j) + (i - j) * kBlock, kSide, kSide, root(i), (panels - i) * kSide},
                           static_cast<Real>(outputs), block.data());
      kernels.add_products({&solved[j * outputs * kSide], kSide, kSide, &solved[i * outputs * kSide], outputs}, -1,
                           block.data());
      pull(i, j, block.data());
      if (j == i) break;
      for (std::size_t line = 0; line < kSide; ++line) {
        for (std::size_t lane = 0; lane < kSide; ++lane) mirrored[line * kSide + lane] = block[lane * kSide + line];
      }
      pull(j, i, mirrored.data());
    }
    for (std::size_t lane = 0; lane < kSide; ++lane) gradient.ridge[i * kSide + lane] = block[lane * kSide + lane] / 2;
  }
  gradient.ridge.resize(solution.rows());
  gradient.inputs = Matrix(solution.rows(), packed.features);
  for (std::size_t f = 0; f < packed.features; ++f) {
    for (std::size_t row = 0; row < solution.rows(); ++row) {
      gradient.inputs(row, f) =
          system.space().ScaleOf(f) * pulls[(row / kSide * packed.features + f) * kSide + row % kSide];
    }
  }
}

template <class Real>
bool GradientIn(const Matrix& x, const Matrix& y, std::span<const double> ridge, const LeastSquaresSettings& settings,
                const Kernels& kernels, const StopFlag& stop, LikelihoodGradient& gradient) {
  KernelSystem<Real> system(x, settings, kernels, stop);
  if (!system.Factor(ridge)) return false;
  // The columns of the linear part are solved for beside the outputs.
  std::vector<std::size_t> linear;
  for (std::size_t c = 0; c < settings.linear.size(); ++c) {
    if (settings.linear[c] > 0) linear.push_back(c);
  }
  const std::size_t outputs = y.columns();
  Matrix sides(y.rows(), outputs + linear.size());
  for (std::size_t c = 0; c < sides.columns(); ++c)
    std::ranges::copy(c < outputs ? y.Column(c) : x.Column(linear[c - outputs]), sides.Column(c).begin());
  const Matrix solved = system.Solve(sides);
  Matrix solution(y.rows(), outputs);
  double squares = 0;
  for (std::size_t o = 0; o < outputs; ++o) {
    std::ranges::copy(solved.Column(o), solution.Column(o).begin());
    squares += Dot(y.Column(o), solved.Column(o));
  }
  if (!(squares > 1e-200)) return true;
  gradient.amplitude = squares / static_cast<double>(y.rows() * outputs);

  gradient.linear.resize(settings.linear.size());
  for (std::size_t i = 0; i < linear.size(); ++i) {
    const std::vector<double> along = MultiplyTransposed(solution, x.Column(linear[i]));
    gradient.linear[linear[i]] = (static_cast<double>(outputs) * Dot(x.Column(linear[i]), solved.Column(outputs + i)) -
                                  Dot(along, along) / gradient.amplitude) /
                                 2;
  }
  PullRows(system, solution, settings.kernel.type, gradient);
  return true;
}

}  // namespace

LikelihoodGradient GradientOfLikelihood(const Matrix& x, const Matrix& y, std::span<const double> ridge,
                                        const LeastSquaresSettings& settings, const Kernels& kernels,
                                        const StopFlag& stop) {
  LikelihoodGradient gradient;
  if (!AreFloatsEnough(x, settings, std::ranges::min(ridge)) ||
      !GradientIn<float>(x, y, ridge, settings, kernels, stop, gradient)) {
    GradientIn<double>(x, y, ridge, settings, kernels, stop, gradient);
  }
  return gradient;
}

}  // namespace krillcast
