#pragma once
#include "runtime/eigen.h"

namespace krillcast {

// The eigensystem of the columns' covariance, with divisor rows - 1.
Eigensystem PrincipalComponents(Matrix x, const StopFlag& stop);

}  // namespace krillcast
