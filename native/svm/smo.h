#pragma once
#include "runtime/stop_flag.h"
#include "simd/kernels.h"
#include "svm/dual.h"
#include "svm/kernel_space.h"
#include "svm/problem.h"

namespace krillcast {

// Sequential minimal optimisation with second-order selection (Fan, Chen and Lin, 2005). It stops by
// libsvm's rule: in no group does any pair violate optimality by the tolerance.
template <class Real>
Solution SolveDual(Dual dual, const GramMatrix<Real>& gram, const SvmSettings& settings, const Kernels& kernels,
                   const StopFlag& stop);

}  // namespace krillcast
