// Compiled once per instruction set. KRILLCAST_KERNELS names the one symbol that each build exports.
#include "simd/kernels.h"

#include "simd/genes.h"
#include "simd/gram.h"
#include "simd/herd.h"
#include "simd/selection.h"

namespace krillcast {
namespace {

template <class Real>
constexpr SolverKernels<Real> kSolverKernels{simd::Gram<Real>,    simd::Expand<Real>,     simd::Update<Real>,
                                             simd::Partner<Real>, simd::Accumulate<Real>, simd::Decay<Real>};

constexpr Kernels kKernels{kSolverKernels<float>,
                           kSolverKernels<double>,
                           {simd::Redraw, simd::Blend},
                           {simd::HerdDistances, simd::NeighbourPull, simd::Advance}};

}  // namespace

const Kernels& KRILLCAST_KERNELS() { return kKernels; }

}  // namespace krillcast
