// Every runnable build of the kernels against a plain loop, on lengths around the vector and panel sizes.
#include <algorithm>
#include <limits>

#include "support.h"
#include "svm/kernel_space.h"

namespace krillcast {
namespace {

template <class Real>
constexpr double kEpsilon = std::numeric_limits<Real>::epsilon();

template <class Real>
void CheckKernelValues(const KernelFunction& kernel, std::size_t rows, const Kernels& kernels) {
  RandomStream random(rows);
  const Matrix x = RandomMatrix(rows, 17, random);
  const Matrix queries = RandomMatrix(rows / 2 + 1, 17, random);
  const std::vector<ColumnSummary> summaries = SummariseColumns(x);
  const KernelSpace<Real> space(kernel, summaries, kernels);

  const GramMatrix<Real> gram = space.Gram(x);
  double worst = 0;
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < rows; ++j) {
      worst = Worse(worst, std::abs(gram.values[i * gram.side + j] - PlainKernel(kernel, x, i, x, j)));
    }
  }
  CHECK(worst < 100 * kEpsilon<Real>);

  Expansion expansion{FirstIndices(rows), {}, 0.5};
  for (std::size_t i = 0; i < rows; ++i) expansion.coefficients.push_back(random.Uniform() - 0.5);
  const std::vector<double> predictions = space.Predict(x, expansion, queries);
  for (std::size_t q = 0; q < queries.rows(); ++q) {
    double plain = 0.5;
    for (std::size_t i = 0; i < rows; ++i) plain += expansion.coefficients[i] * PlainKernel(kernel, x, i, queries, q);
    worst = Worse(worst, std::abs(predictions[q] - plain));
  }
  CHECK(worst < 200 * kEpsilon<Real>);
}

// Multiples of 1/8, so that sums are exact and ties are common.
template <class Real>
std::vector<Real> Eighths(std::size_t count, RandomStream& random, Real blocked = 0) {
  std::vector<Real> values(count);
  for (Real& value : values) value = random.Chance(0.3) ? blocked : static_cast<Real>(random.Below(8)) / 8;
  return values;
}

template <class Real>
void CheckSelection(std::size_t count, const SolverKernels<Real>& kernels) {
  constexpr Real kInfinity = std::numeric_limits<Real>::infinity();
  RandomStream random(count);
  std::vector<Real> residuals = Eighths<Real>(count, random);
  const std::vector<Real> raised = Eighths<Real>(count, random);
  const std::vector<Real> lowered = Eighths<Real>(count, random);
  const std::vector<std::vector<Real>> raising{Eighths(count, random, -kInfinity), Eighths(count, random, -kInfinity)};
  const std::vector<std::vector<Real>> lower{Eighths(count, random, kInfinity), Eighths(count, random, kInfinity)};
  const std::vector<BoundMasks<Real>> masks{{raising[0].data(), lower[0].data()}, {raising[1].data(), lower[1].data()}};
  std::vector<Extremes<Real>> found(2);

  for (const std::size_t groups : {1U, 2U}) {
    std::vector<Real> plain = residuals;
    for (std::size_t i = 0; i < count; ++i) plain[i] -= (raised[i] - lowered[i]) / 2;
    kernels.update({residuals.data(), raised.data(), lowered.data(), 0.5, count}, masks.data(), groups, found.data());
    CHECK(residuals == plain);
    for (std::size_t group = 0; group < groups; ++group) {
      Extremes<Real> expected{-kInfinity, kInfinity, 0};
      for (std::size_t i = 0; i < count; ++i) {
        if (plain[i] + raising[group][i] > expected.highest)
          expected = {plain[i] + raising[group][i], expected.lowest, i};
        expected.lowest = std::min(expected.lowest, plain[i] + lower[group][i]);
      }
      CHECK(found[group].highest == expected.highest);
      CHECK(found[group].highest_row == expected.highest_row);
      CHECK(found[group].lowest == expected.lowest);
    }
  }

  const std::vector<Real> diagonal(count, 1);
  for (const Real highest : {found[0].highest, Real{-9}}) {
    std::size_t expected = count;
    Real best = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const Real gap = highest - residuals[i] - lower[0][i];
      const Real gain = gap > 0 ? gap * gap / (2 - 2 * raised[i]) : 0;
      if (gain > best) expected = i;
      best = std::max(best, gain);
    }
    CHECK(kernels.partner({residuals.data(), lower[0].data(), raised.data(), diagonal.data(), highest, 1, count}) ==
          expected);
  }

  std::vector<double> sums(count, 1);
  kernels.accumulate(raised.data(), 3, count, sums.data());
  CHECK(std::ranges::equal(sums, raised, [](double sum, Real value) { return sum == 1 + 3.0 * value; }));
}

// SplitMix64, one output at a time.
double PlainDraw(std::uint64_t& state) {
  std::uint64_t bits = state += 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
  return std::ldexp(static_cast<double>((bits ^ (bits >> 31)) >> 12), -52);
}

}  // namespace

TEST_CASE_TEMPLATE("kernel matrices and predictions match a plain loop", Real, float, double) {
  const std::vector<KernelFunction> functions{{KernelType::kRbf, 0.3, 0, 0, FirstIndices(17)},
                                              {KernelType::kRbf, 2, 0, 0, {4}},
                                              {KernelType::kLinear, 9, 0, 0, {16, 2, 5}},
                                              {KernelType::kPolynomial, 0.1, 3, -0.5, FirstIndices(7)}};
  ForEachInstructionSet([&](const Kernels& kernels) {
    for (const KernelFunction& function : functions) {
      for (const std::size_t rows : {1U, 7U, 24U, 47U, 48U, 49U, 101U})
        CheckKernelValues<Real>(function, rows, kernels);
    }
  });
}

TEST_CASE_TEMPLATE("exp is right to the last bits, and 0 when negligible or NaN", Real, float, double) {
  constexpr std::size_t kCount = 50 * kPanelRows<Real>;
  const std::vector<Real> zeros(kCount);
  std::vector<Real> coefficients(kPanelRows<Real>);
  coefficients[0] = 1;
  std::vector<Real> exponents(kCount);
  for (std::size_t i = 0; i < kCount; ++i) exponents[i] = static_cast<Real>(59.0 * static_cast<double>(i) / kCount);
  const std::vector<Real> extreme{-5, 1e4, std::numeric_limits<Real>::infinity(),
                                  std::numeric_limits<Real>::quiet_NaN()};
  std::ranges::copy(extreme, exponents.begin());

  ForEachInstructionSet([&](const Kernels& kernels) {
    std::vector<double> powers(kCount);
    SolverKernelsOf<Real>(kernels).expand({zeros.data(), zeros.data(), 1, 1}, coefficients.data(),
                                          {zeros.data(), exponents.data(), kCount, 1}, {true, 1, 0}, powers.data());
    CHECK(std::vector(powers.begin(), powers.begin() + 4) == std::vector<double>{1, 0, 0, 0});
    double worst = 0;
    for (std::size_t i = extreme.size(); i < kCount; ++i) {
      worst = Worse(worst, std::abs(powers[i] / std::exp2(-static_cast<double>(exponents[i])) - 1));
    }
    CHECK(worst <= 2 * kEpsilon<Real>);
  });
}

TEST_CASE_TEMPLATE("the gradient update and both selections match a plain loop", Real, float, double) {
  ForEachInstructionSet([](const Kernels& kernels) {
    for (std::size_t panels = 1; panels < 12; ++panels)
      CheckSelection(panels * kPanelRows<Real>, SolverKernelsOf<Real>(kernels));
  });
}

TEST_CASE("mutation and blending match a plain loop") {
  constexpr std::size_t kCount = 13 * kGeneBlock;
  ForEachInstructionSet([](const Kernels& kernels) {
    std::vector<double> redrawn(kCount, 0.1);
    std::vector<double> blended(kCount, 0.1);
    kernels.genes.redraw(redrawn.data(), kCount, 0.25, 42);
    kernels.genes.blend(blended.data(), std::vector<double>(kCount, 0.9).data(), kCount, 42);
    std::uint64_t state = 42;
    for (std::size_t i = 0; i < kCount; ++i) {
      const double draw = PlainDraw(state);
      CHECK(redrawn[i] == (draw < 0.25 ? 4 * draw : 0.1));
      CHECK(std::abs(blended[i] - std::clamp(-0.3 + 1.6 * draw, 0.0, 1.0)) < 1e-15);
    }
  });
}

}  // namespace krillcast
