#pragma once
// Compiled into every instruction set's library, so it holds plain data only: an inline function here
// could be linked in from the AVX-512 build and run on a CPU without it.
#include <cstddef>
#include <cstdint>

namespace krillcast {

// Three of the widest vectors. Every array a solver kernel reads is padded to whole panels.
template <class Real>
constexpr std::size_t kPanelRows = 192 / sizeof(Real);

// Arrays of genes, of krill and of a krill's coordinates are padded to this many elements.
constexpr std::size_t kGeneBlock = 8;

enum class KernelType : std::uint8_t { kRbf, kLinear, kPolynomial };

// Rows laid out as [panel][feature][row in panel], scaled so that a kernel value is
//   RBF:        2^(a.b - half_norm(a) - half_norm(b))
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
  bool radial;
  int degree;
  Real offset;
};

// Added to a row's residual, these give the gain of raising its coefficient (-inf at the upper bound)
// and the loss of lowering it (+inf at the lower bound), so that selection needs no branch.
template <class Real>
struct BoundMasks {
  const Real* raise;
  const Real* lower;
};

template <class Real>
struct Extremes {
  Real highest;  // of residual + raise
  Real lowest;   // of residual + lower
  std::size_t highest_row;
};

// residuals -= step * (raised_row - lowered_row)
template <class Real>
struct ResidualUpdate {
  Real* residuals;
  const Real* raised_row;
  const Real* lowered_row;
  Real step;
  std::size_t count;
};

template <class Real>
struct PartnerSearch {
  const Real* residuals;
  const Real* lower;
  const Real* kernel_row;  // of the row to be raised
  const Real* diagonal;
  Real highest;
  Real own_diagonal;
  std::size_t count;
};

constexpr double kLeastCurvature = 1e-12;

template <class Real>
struct SolverKernels {
  // Fills the symmetric matrix `out`, whose side is the padded row count.
  void (*gram)(const Panels<Real>& rows, const KernelShape<Real>& shape, Real* out);
  // sums[q] += sum over s of coefficients[s] * K(s, q). No query affects another's sum.
  void (*expand)(const Panels<Real>& supports, const Real* coefficients, const Panels<Real>& queries,
                 const KernelShape<Real>& shape, double* sums);
  // Applies the update and, in the same pass, finds the extremes of one or two groups.
  void (*update)(const ResidualUpdate<Real>& update, const BoundMasks<Real>* masks, std::size_t groups,
                 Extremes<Real>* out);
  // The row whose lowering promises the largest second-order gain; `count` if there is none.
  std::size_t (*partner)(const PartnerSearch<Real>& search);
  // sums += weight * row, in double.
  void (*accumulate)(const Real* row, double weight, std::size_t count, double* sums);
  // out = 2^(-rate * squares)
  void (*decay)(const Real* squares, Real rate, std::size_t count, Real* out);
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
};

const Kernels& BaselineKernels();
const Kernels& Avx2Kernels();
const Kernels& Avx512Kernels();

}  // namespace krillcast
