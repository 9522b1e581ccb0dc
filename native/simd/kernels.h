#pragma once
// Compiled into every instruction set's library, so it holds plain data only: an inline function here
// could be linked in from the AVX-512 build and run on a CPU without it.
#include <cstddef>
#include <cstdint>

namespace krillcast {

// The widest vector. Rows of kernel values are padded to whole blocks.
template <class Real>
constexpr std::size_t kRowBlock = 64 / sizeof(Real);

template <class Real>
constexpr std::size_t kPanelRows = 3 * kRowBlock<Real>;

// How many rows of kernel values are best computed together.
constexpr std::size_t kRowBatch = 8;

// A variable's number rides in this many of the lowest bits of its score.
constexpr int kTagBits = 11;
constexpr std::size_t kMostVariables = std::size_t{1} << kTagBits;

// Arrays of genes, of krill and of a krill's coordinates are padded to this many elements.
constexpr std::size_t kGeneBlock = 8;

enum class KernelType : std::uint8_t { kRbf, kLinear, kPolynomial, kMatern, kLaplace, kProduct };

// Rows laid out as [panel][feature][row in panel], scaled so that a kernel value is
//   RBF:        2^(a.b - half_norm(a) - half_norm(b))
//   Matern:     (1 + u ln 2) 2^-u, where u^2 = half_norm(a) + half_norm(b) - a.b
//   Laplace:    2^-|a - b|, by Euclidean distance
//   product:    2^-|a - b|, by the sum of absolute differences
//   otherwise:  (a.b + offset)^degree
template <class Real>
struct Panels {
  const Real* values;
  const Real* half_norms;
  std::size_t rows;
  std::size_t features;
};

template <class Real>
struct KernelShape {
  KernelType type;
  int degree;
  Real offset;
};

// Feature f of packed row i is (columns[f][rows[i]] - centres[f]) * scales[f].
struct PackingSource {
  const double* const* columns;
  const double* centres;
  const double* scales;
  const std::uint32_t* rows;  // Null for rows 0, 1, 2, ...
  std::size_t count;
  std::size_t features;
};

// Some rows of a set of panels.
template <class Real>
struct PickedRows {
  Panels<Real> panels;
  const std::uint32_t* rows;
  std::size_t count;
};

// The kernel values among the variables of a subproblem. A row that is not ready is gathered, on first use, from
// the matrix of all rows. For that, each row here and the last one there need a spare block after them.
template <class Real>
struct Submatrix {
  Real* values;
  std::size_t stride;
  Real* diagonal;
  bool* ready;
  const std::uint32_t* rows;
  const Real* whole;
  std::size_t whole_stride;
};

// Part of a dual (svm/dual.h), with the other variables held still. The first group of variables ends at `split`
// and the second, which may be empty, at `size`. Both are padded to whole blocks with boxes of no size.
template <class Real>
struct Subproblem {
  std::size_t split;
  std::size_t size;
  double* values;
  const double* lower;
  const double* upper;
  Real* residuals;
  Real* masks;  // Room for 2 * size.
  Real epsilon;
  Submatrix<Real> matrix;
};

// Added to a row's residual, `raise` gives the gain of raising its variable and `lower` the loss of lowering it. They
// are infinite at a bound, and in the padding to whole blocks.
struct Gains {
  const double* residuals;
  const double* raise;
  const double* lower;
  std::size_t rows;
};

// The highest gain and the lowest loss.
struct Extremes {
  double highest;
  double lowest;
};

struct OptimalityKernels {
  Extremes (*extremes)(const Gains& gains);
  // Lists the rows that gain more than the lowest loss, or lose less than the highest gain, and returns how many.
  // `listed` needs room for all rows.
  std::size_t (*violators)(const Gains& gains, Extremes extremes, std::uint32_t* listed);
};

template <class Real>
struct DenseKernels;  // In simd/dense_kernels.h.

template <class Real>
struct SolverKernels {
  // Fills whole panels, with zeros after the last row.
  void (*pack)(const PackingSource& source, Real* values, Real* half_norms);
  // Fills one panel's columns of the symmetric matrix `out` from the diagonal down, and their mirror image.
  void (*gram)(const Panels<Real>& rows, const KernelShape<Real>& shape, std::size_t panel, Real* out,
               std::size_t stride);
  // out[p][c] = K(picked row p, row c of `columns`), for whole panels. To the last bit what `gram` gives.
  void (*rows)(const PickedRows<Real>& picked, const Panels<Real>& columns, const KernelShape<Real>& shape,
               Real* const* out);
  // sums[q] += sum over s of coefficients[s] * K(s, q), for whole panels. No query affects another's sum.
  void (*expand)(const PickedRows<Real>& supports, const double* coefficients, const Panels<Real>& queries,
                 const KernelShape<Real>& shape, double* sums);
  // sums += weights[r] * rows[r] for each r in turn, in double. `width` is whole blocks.
  void (*accumulate)(const Real* const* rows, const double* weights, std::size_t count, std::size_t width,
                     double* sums);
  // Takes SMO steps until no pair violates optimality by `goal`, and returns how many: at most `budget`.
  // Floats are compared by 12 bits, so the residuals must be centred or the goal modest.
  std::uint64_t (*descend)(const Subproblem<Real>& problem, Real goal, std::uint64_t budget);
  OptimalityKernels optimality;
  const DenseKernels<Real>* dense;
};

// Gene i draws from a hash of (key, i), so the draws do not depend on the vector width.
struct GeneKernels {
  // Replaces each gene, with chance `rate`, by a uniform draw from [0, 1).
  void (*redraw)(double* genes, std::size_t count, double rate, std::uint64_t key);
  // Draws each gene from its parents' interval, widened by half on both sides and cut to [0, 1].
  void (*blend)(double* genes, const double* other, std::size_t count, std::uint64_t key);
};

// Coordinate d of krill j is positions[d * stride + j].
struct HerdView {
  const double* positions;
  std::size_t stride;
  std::size_t dimensions;
};

struct Neighbourhood {
  const double* point;
  double* distances;        // To each krill, and 0 for the padding. Overwritten.
  const double* standings;  // Lower is better.
  double own_standing;
  double radius;
};

struct Motion {
  double* position;
  double* velocity;
  const double* push;
  const double* diffusion;
  double inertia;
  double step;
};

struct HerdKernels {
  void (*distances)(const HerdView& herd, const double* point, double* distances);
  // Adds, for each krill within the radius, the unit vector toward it times how much better it stands.
  void (*pull)(const HerdView& herd, const Neighbourhood& around, double* pull);
  // velocity = inertia * velocity + push, then position += step * (velocity + diffusion)
  void (*advance)(const Motion& motion, std::size_t count);
};

struct Kernels {
  SolverKernels<float> floats;
  SolverKernels<double> doubles;
  GeneKernels genes;
  HerdKernels herd;
  // Does nothing but multiply-adds of floats, and returns how many. It is the yardstick for `gram`.
  double (*multiply_adds)(std::size_t rounds);
};

const Kernels& ScalarKernels();
const Kernels& BaselineKernels();
const Kernels& Avx2Kernels();
const Kernels& Avx512Kernels();

}  // namespace krillcast
