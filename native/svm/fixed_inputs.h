#pragma once
#include <mutex>
#include <tuple>
#include <vector>

#include "runtime/aligned.h"
#include "runtime/stop_flag.h"
#include "svm/problem.h"
#include "svm/samples.h"

namespace krillcast {

// RBF candidates that all read every column. Distances are computed once, on first use, and each candidate
// turns them into one kernel matrix. It borrows the samples and queries, and any thread may call it.
class FixedInputs {
 public:
  // With a `query_span` above 0, each query gets a fit of its own, on rows weighted by their nearness to it.
  FixedInputs(const Samples& samples, const Matrix& queries, double query_span);

  template <class Real>
  Evaluation Evaluate(const SvmSettings& settings, const Kernels& kernels, const StopFlag& stop) const;

 private:
  // Squared. Row i of either matrix holds the distances from training row i.
  template <class Real>
  struct Distances {
    std::once_flag computed;
    AlignedVector<Real> to_rows;
    AlignedVector<Real> to_queries;
  };

  template <class Real>
  const Distances<Real>& DistancesIn() const;
  const std::vector<std::vector<double>>& QueryWeights() const;

  const Samples* samples_;
  const Matrix* queries_;
  double query_span_;
  mutable std::tuple<Distances<float>, Distances<double>> distances_;
  mutable std::once_flag weights_computed_;
  mutable std::vector<std::vector<double>> query_weights_;
};

}  // namespace krillcast
