#pragma once
// One least-squares member of a table's ensemble, from its metric to its predictions.
#include <cstddef>
#include <optional>
#include <vector>

#include "tables/experts.h"
#include "tables/metric.h"

namespace krillcast {

struct TableRows {
  Matrix x;
  Matrix y;
  std::vector<double> weights;
  std::vector<std::size_t> units;  // The repeats of a row that have its unit are left out with it.
};

struct MemberTask {
  MetricSettings metric;
  ExpertSizes sizes{};
  std::vector<std::size_t> features;
  std::optional<double> log_offset;   // With it, the member learns log(y + offset).
  std::vector<std::size_t> steering;  // The rows that choose the metric, all of them fitted.
  std::vector<std::size_t> fitted;
  std::vector<std::size_t> tested;  // Each is predicted without its unit, whether it is fitted or not.
  bool keeps_model{};
};

struct MemberFit {
  Matrix predictions;  // Of the tested rows.
  // The rest only if the task keeps its model.
  std::optional<Experts> model;
  std::vector<std::size_t> rows;  // The row of each of its points.
  std::vector<double> effects;    // Half the mean square by which another row's value of a feature moves a prediction.
};

MemberFit FitMember(const TableRows& table, const MemberTask& task, const Kernels& kernels, const StopFlag& stop);

}  // namespace krillcast
