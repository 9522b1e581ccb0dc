#pragma once
// A least-squares SVR for each cell of a partition, fitted on the cell and the points around it. Time and memory grow
// in line with the points. A small table has one cell.
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/stop_flag.h"
#include "tables/metric.h"
#include "tables/points.h"

namespace krillcast {

struct Expert {
  std::vector<std::size_t> points;
  // As in a KernelExpansion.
  Matrix coefficients;
  std::vector<double> intercepts;
  Matrix slopes;
};

// From a predicted log(y + offset) back to y. The bounds are the target's own, since an exponential runs away fast.
struct LogTarget {
  double offset;
  double factor;
  double lowest;
  double highest;

  [[nodiscard]] double ValueAt(double logarithm) const;
};

struct Experts {
  KernelFunction kernel;
  InputMap map;
  Matrix planes;  // Of the Partition.
  std::vector<Expert> experts;
  double shared_noise{};
  std::optional<LogTarget> log_target;
};

struct ExpertSizes {
  std::size_t whole;   // Up to so many points are fitted as one.
  std::size_t cell;    // Beyond that, a cell has at most so many,
  std::size_t expert;  // and its expert so many.
};

struct ExpertsFit {
  Experts model;
  // As in a LeastSquaresFit, for each point.
  Matrix errors;
  std::vector<double> variances;
};

ExpertsFit FitExperts(const Points& points, const Metric& metric, const ExpertSizes& sizes, std::uint64_t seed,
                      const Kernels& kernels, const StopFlag& stop);

class ExpertsPredictor {
 public:
  // `x` has the points' inputs. Throws if the sizes do not agree.
  ExpertsPredictor(Experts model, Matrix x, const Kernels& kernels);

  // A column for each output. No query affects another's result.
  [[nodiscard]] Matrix Predict(const Matrix& queries, const StopFlag& stop) const;

 private:
  // Adds what the queries share with the points that they repeat.
  void AddSharedNoise(const Expert& expert, const Matrix& queries, std::span<const std::size_t> rows,
                      Matrix& results) const;

  Experts model_;
  Matrix x_;
  Matrix inputs_;
  const Kernels* kernels_;
};

}  // namespace krillcast
