// Every runnable build of the kernels against a plain loop, on lengths around the vector and panel sizes.
#include <algorithm>
#include <array>
#include <limits>
#include <utility>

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
  const Matrix queries = RandomMatrix(3 * rows + 1, 17, random);
  const std::vector<ColumnSummary> summaries = SummariseColumns(x);
  const StopFlag never;
  const KernelSpace<Real> space(kernel, x, summaries, kernels, never);

  const std::size_t stride = StrideFor<Real>(rows);
  std::vector<Real> gram(stride * stride);
  space.Gram(gram.data(), stride);
  std::vector<Real> row(RoundUp(rows, kPanelRows<Real>));
  Real* const start = row.data();
  double worst = 0;
  for (std::uint32_t i = 0; i < rows; ++i) {
    space.Rows({&i, 1}, 0, rows, &start);
    CHECK(std::equal(start, start + rows, &gram[i * stride]));
    if (kernel.IsRadial()) CHECK(row[i] == 1);
    for (std::size_t j = 0; j < rows; ++j) worst = Worse(worst, std::abs(row[j] - PlainKernel(kernel, x, i, x, j)));
  }
  CHECK(worst < 100 * kEpsilon<Real>);

  Expansion expansion{{}, {}, 0.5};
  for (std::uint32_t i = 0; i < rows; ++i) {
    expansion.support_rows.push_back(i);
    expansion.coefficients.push_back(random.Uniform() - 0.5);
  }
  const std::vector<double> predictions = space.Predict(expansion, queries, 0, queries.rows());
  for (std::size_t q = 0; q < queries.rows(); ++q) {
    double plain = 0.5;
    for (std::size_t i = 0; i < rows; ++i) plain += expansion.coefficients[i] * PlainKernel(kernel, x, i, queries, q);
    worst = Worse(worst, std::abs(predictions[q] - plain));
    CHECK(space.Predict(expansion, queries, q, 1).front() == predictions[q]);
  }
  CHECK(worst < 200 * kEpsilon<Real>);
}

// The kernel matrix is the identity, so the best values are the residuals less their group's mean.
template <class Real>
void CheckDescent(std::size_t split, std::size_t size, const SolverKernels<Real>& kernels) {
  RandomStream random(size);
  std::vector<Real> residuals(size);
  for (Real& residual : residuals) residual = static_cast<Real>(random.Uniform());
  std::vector<double> best(residuals.begin(), residuals.end());
  for (const std::span<double> group : {std::span(best).first(split), std::span(best).subspan(split)}) {
    const double total = std::accumulate(group.begin(), group.end(), 0.0);
    for (double& value : group) value -= total / static_cast<double>(group.size());
  }
  std::vector<Real> identity(size * size + kRowBlock<Real>);
  std::vector<std::uint32_t> rows(size);
  for (std::uint32_t i = 0; i < size; ++i) {
    identity[i * size + i] = 1;
    rows[i] = 5 * i % static_cast<std::uint32_t>(size);
  }
  std::vector<double> values(size);
  const std::vector<double> lower(size, -9);
  const std::vector<double> upper(size, 9);
  std::vector<Real> masks(2 * size);
  const std::size_t stride = size + kRowBlock<Real>;
  std::vector<Real> gathered(size * stride);
  std::vector<Real> diagonal(size, 1);
  std::array<bool, kMostVariables> ready{};
  const Submatrix<Real> matrix{gathered.data(), stride, diagonal.data(), ready.data(), rows.data(),
                               identity.data(), size};
  const Subproblem<Real> problem{split,        size, values.data(), lower.data(), upper.data(), residuals.data(),
                                 masks.data(), 0,    matrix};

  CHECK(kernels.descend(problem, static_cast<Real>(1e-3), 100'000) < 100'000);
  CHECK(std::ranges::equal(values, best, [](double a, double b) { return std::abs(a - b) < 1.2e-3; }));
}

template <class Real>
void CheckAccumulation(std::size_t count, std::size_t width, const SolverKernels<Real>& kernels) {
  RandomStream random(count);
  std::vector<Real> values(count * width);
  for (Real& value : values) value = static_cast<Real>(random.Below(8)) / 8;  // So that sums are exact.
  std::vector<const Real*> rows;
  std::vector<double> weights;
  std::vector<double> plain(width, 1);
  for (std::size_t r = 0; r < count; ++r) {
    rows.push_back(&values[r * width]);
    weights.push_back(static_cast<double>(r) - 3);
    for (std::size_t i = 0; i < width; ++i) plain[i] += weights[r] * rows[r][i];
  }
  std::vector<double> sums(width, 1);
  kernels.accumulate(rows.data(), weights.data(), count, width, sums.data());
  CHECK(sums == plain);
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
  const std::vector<KernelFunction> functions{
      {KernelType::kRbf, 0.3, 0, 0, FirstIndices(17)},         {KernelType::kRbf, 2, 0, 0, {4}},
      {KernelType::kRbf, 0.5, 0, 0, {3, 1, 9}, {2, 0, 0.3}},   {KernelType::kMatern, 0.1, 0, 0, FirstIndices(17)},
      {KernelType::kMatern, 0.5, 0, 0, {8, 2}, {0.2, 1.5}},    {KernelType::kLinear, 9, 0, 0, {16, 2, 5}},
      {KernelType::kLaplace, 0.3, 0, 0, FirstIndices(17)},     {KernelType::kProduct, 0.5, 0, 0, {8, 2}, {0.2, 1.5}},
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
  const std::uint32_t first_row = 0;
  const double coefficient = 1;
  std::vector<Real> exponents(kCount);
  for (std::size_t i = 0; i < kCount; ++i) exponents[i] = static_cast<Real>(59.0 * static_cast<double>(i) / kCount);
  const std::vector<Real> extreme{-5, 1e4, std::numeric_limits<Real>::infinity(),
                                  std::numeric_limits<Real>::quiet_NaN()};
  std::ranges::copy(extreme, exponents.begin());

  ForEachInstructionSet([&](const Kernels& kernels) {
    std::vector<double> powers(kCount);
    SolverKernelsOf<Real>(kernels).expand({{zeros.data(), zeros.data(), 1, 1}, &first_row, 1}, &coefficient,
                                          {zeros.data(), exponents.data(), kCount, 1}, {KernelType::kRbf, 1, 0},
                                          powers.data());
    CHECK(std::vector(powers.begin(), powers.begin() + 4) == std::vector<double>{1, 0, 0, 0});
    double worst = 0;
    for (std::size_t i = extreme.size(); i < kCount; ++i) {
      worst = Worse(worst, std::abs(powers[i] / std::exp2(-static_cast<double>(exponents[i])) - 1));
    }
    CHECK(worst <= 2 * kEpsilon<Real>);
  });
}

TEST_CASE_TEMPLATE("a descent reaches an optimum worked by hand, in one group and in two", Real, float, double) {
  ForEachInstructionSet([](const Kernels& kernels) {
    for (const auto& [split, size] : {std::pair{1U, 1U}, {0U, 3U}, {1U, 2U}, {4U, 7U}}) {
      CheckDescent(split * kRowBlock<Real>, size * kRowBlock<Real>, SolverKernelsOf<Real>(kernels));
    }
  });
}

TEST_CASE_TEMPLATE("sums of rows match a plain loop", Real, float, double) {
  ForEachInstructionSet([](const Kernels& kernels) {
    for (std::size_t count = 0; count < 19; ++count) {
      CheckAccumulation(count, (1 + count % 4) * kRowBlock<Real>, SolverKernelsOf<Real>(kernels));
    }
  });
}

TEST_CASE("extremes and violators match a plain loop") {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  ForEachInstructionSet([](const Kernels& kernels) {
    for (const std::size_t rows : {kRowBlock<double>, 3 * kRowBlock<double>, 14 * kRowBlock<double>}) {
      RandomStream random(rows);
      std::vector<double> residuals;
      std::vector<double> to_raise;
      std::vector<double> to_lower;
      Extremes plain{-kInfinity, kInfinity};
      for (std::size_t row = 0; row < rows; ++row) {
        residuals.push_back(static_cast<double>(random.Below(9)));  // Few values, so that some tie.
        to_raise.push_back(random.Below(2) == 0 ? -kInfinity : -1);
        to_lower.push_back(random.Below(2) == 0 ? kInfinity : 1);
        plain = {std::max(plain.highest, residuals[row] + to_raise[row]),
                 std::min(plain.lowest, residuals[row] + to_lower[row])};
      }
      std::vector<std::uint32_t> violators;
      for (std::uint32_t row = 0; row < rows; ++row) {
        if (residuals[row] + to_raise[row] > plain.lowest || residuals[row] + to_lower[row] < plain.highest) {
          violators.push_back(row);
        }
      }
      const Gains gains{residuals.data(), to_raise.data(), to_lower.data(), rows};
      const Extremes found = kernels.doubles.optimality.extremes(gains);
      CHECK(std::pair(found.highest, found.lowest) == std::pair(plain.highest, plain.lowest));
      std::vector<std::uint32_t> listed(rows);
      listed.resize(kernels.doubles.optimality.violators(gains, plain, listed.data()));
      CHECK(listed == violators);
    }
  });
}

TEST_CASE("the yardstick counts its multiply-adds") {
  // Four rows of three vectors, or eight where there are 32 registers.
  const double per_round = ScalarKernels().multiply_adds(100) / 100;
  CHECK((per_round == 12 || per_round == 24));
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
