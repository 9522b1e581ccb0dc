#pragma once
#include <optional>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"
#include "svm/kernel_space.h"
#include "svm/precision.h"
#include "svm/problem.h"
#include "svm/samples.h"

namespace krillcast {

// What an SVR and a least-squares SVR both end as. Output o of a query q is
//   intercepts[o] + sum over columns c of slopes(c, o) q[c] + sum over rows i of coefficients(i, o) K(row i, q)
struct KernelExpansion {
  KernelFunction kernel;
  Matrix rows;
  Matrix coefficients;
  std::vector<double> intercepts;
  Matrix slopes;  // Empty for none.
};

// A stored model, packed once for any number of queries, from any number of threads.
class Predictor {
 public:
  Predictor(KernelExpansion expansion, const Kernels& kernels, Precision precision = Precision::kDouble,
            SolverType solver = SolverType::kSimd);
  Predictor(const Predictor&) = delete;
  Predictor& operator=(const Predictor&) = delete;
  ~Predictor() = default;

  // A column for each output. No query affects another's result.
  [[nodiscard]] Matrix PredictAll(const Matrix& queries, const StopFlag& stop) const;

  [[nodiscard]] const KernelExpansion& expansion() const { return model_; }

 private:
  template <class Real>
  struct Packed {
    Packed(const KernelExpansion& model, const Kernels& kernels, const StopFlag& stop);
    [[nodiscard]] Matrix Predict(const KernelExpansion& model, const Matrix& queries, const StopFlag& stop) const;

    KernelSpace<Real> space;
    std::vector<Real> coefficients;  // Row by row, each output divided by its size.
    std::vector<double> sizes;
  };

  KernelExpansion model_;
  Expansion only_output_;  // Of a model that has one, in double: a tile would leave most of its lines empty.
  StopFlag never_;
  // They point into the members above. libsvm needs neither.
  std::optional<Packed<float>> floats_;
  std::optional<Packed<double>> doubles_;
};

}  // namespace krillcast
