#pragma once
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"

namespace krillcast {

struct Eigensystem {
  std::vector<double> values;  // descending
  Matrix vectors;              // One unit column per value.
};

// Of a symmetric matrix: Householder reduction to tridiagonal form, then QR steps with Wilkinson's shift
// (Golub and Van Loan, section 8.3).
Eigensystem SymmetricEigensystem(Matrix a, const StopFlag& stop);

}  // namespace krillcast
