#pragma once
// The non-linear predictors behind one interface. Inputs and targets are standardised, and rows are in time order.
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/stop_flag.h"

namespace krillcast {

enum class LearnerType : std::uint8_t {
  kLstar,
  kEstar,
  kNeighbours,
  kMlp,
  kElman,
  kSigmoidMlp,
  kSigmoidElman,
  kHigherOrder,
  kPsiSigma,
  kSwarmRbf,
  kGradientRbf,
  kClusteredRbf,
  kGeneticRbf,
  kGp,
  kGep
};

struct LearnerShape {
  LearnerType type{};
  std::size_t inputs{};  // It reads this many leading columns.
  std::size_t size{};    // Neighbours, hidden nodes, order, or the most symbols in a formula.
};

struct Training {
  std::size_t held_out{};  // Last rows, kept for stopping early and for the score.
  std::size_t population{};
  std::size_t rounds{};  // Epochs or generations.
  double learning_rate{};
  double momentum{};
  std::uint64_t seed{};
};

struct Examples {
  Matrix x;
  // When applying, it may stop 1 + gap short of x: no forecast reads a target that is not yet known.
  std::vector<double> y;
  std::size_t gap{};  // How many rows just before a row have targets that are not yet known on it.
};

struct Learned {
  std::vector<double> parameters;
  double score{};  // Lower is better, among learners of one type on the same examples.
  // NOLINTNEXTLINE(*redundant-member-init): without it, compilers warn wherever it is left out.
  std::vector<double> history = {};  // Of the genetic RBF network: the least score after each generation.
};

Learned Learn(const LearnerShape& shape, const Training& training, const Examples& examples, const StopFlag& stop);

// Forecasts of the rows from `first` on. None depends on a later row.
std::vector<double> Apply(const LearnerShape& shape, std::span<const double> parameters, const Examples& examples,
                          std::size_t first);

// The mean squared error of forecasts of the last rows.
double ErrorOnTail(std::span<const double> forecasts, std::span<const double> targets, std::size_t rows);

}  // namespace krillcast
