// Compiled once per instruction set. KRILLCAST_KERNELS names the one symbol that each build exports.
#include "simd/kernels.h"

#include "simd/dense.h"
#include "simd/descent.h"
#include "simd/genes.h"
#include "simd/gram.h"
#include "simd/herd.h"
#include "simd/optimality.h"
#include "simd/pack.h"

namespace krillcast {
namespace {

template <class Real>
constexpr DenseKernels<Real> kDenseKernels{simd::AddProducts<Real, 1>, simd::AddProducts<Real, kPanelRows<Real>>,
                                           simd::FactorBlock<Real>,    simd::SolveForward<Real>,
                                           simd::SolveBackward<Real>,  simd::Pull<Real>};

template <class Real>
constexpr SolverKernels<Real> kSolverKernels{simd::Pack<Real>,
                                             simd::Gram<Real>,
                                             simd::Rows<Real>,
                                             simd::Expand<Real>,
                                             simd::Accumulate<Real>,
                                             simd::Descend<Real>,
                                             {simd::FindExtremes, simd::ListViolators},
                                             &kDenseKernels<Real>};

constexpr Kernels kKernels{kSolverKernels<float>,
                           kSolverKernels<double>,
                           {simd::Redraw, simd::Blend},
                           {simd::HerdDistances, simd::NeighbourPull, simd::Advance},
                           simd::MultiplyAdds};

}  // namespace

const Kernels& KRILLCAST_KERNELS() { return kKernels; }

}  // namespace krillcast
