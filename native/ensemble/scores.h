#pragma once
// The loss of predictions for the test rows of some folds.
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace krillcast {

// The first three are for numbers. For classes, the predictions are decision values: one for two classes, positive for
// the second, and otherwise one for each class. The log loss takes them for logits.
enum class Score : std::uint8_t { kSquared, kRootOfSquared, kAbsolute, kError, kHinge, kLogLoss };

struct ScoredRows {
  Score score{};
  std::size_t outputs{};          // Predictions for each row.
  std::vector<double> actual;     // For each row a number, or its class counted from 0.
  std::vector<double> weights;    // A row of weight 0 is not read.
  std::vector<std::size_t> ends;  // Of each fold's rows.
};

void RequireSound(const ScoredRows& rows);

// The mean over the folds of their weighted mean loss. A fold without weight does not count.
double LossOf(const ScoredRows& rows, std::span<const double> predictions);

// The loss of each row, whatever its weight. Under kRootOfSquared it is not yet rooted.
std::vector<double> RowLosses(const ScoredRows& rows, std::span<const double> predictions);

// Turns the logits of one row into probabilities, in place. A single logit gives that of the second class.
// Returns the logarithm of the sum that they were divided by.
double ToProbabilities(std::span<double> logits);

}  // namespace krillcast
