#include "ensemble/scores.h"

#include <algorithm>
#include <cmath>

#include "runtime/require.h"

namespace krillcast {
namespace {

// By how much the row's own class leads the best other one.
double MarginOf(std::span<const double> values, double actual) {
  if (values.size() == 1) return actual > 0 ? values[0] : -values[0];
  const auto own = static_cast<std::size_t>(actual);
  double rival = values[own == 0 ? 1 : 0];
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (k != own) rival = std::max(rival, values[k]);
  }
  return (values[own] - rival) / 2;  // Each output is fitted to -1 and 1.
}

double WrongLabel(std::span<const double> values, double actual) {
  if (values.size() == 1) return static_cast<double>((values[0] > 0) != (actual > 0));
  return static_cast<double>(static_cast<double>(std::ranges::max_element(values) - values.begin()) != actual);
}

double LogLossOf(std::span<const double> logits, double actual) {
  if (logits.size() == 1) {
    const double margin = MarginOf(logits, actual);
    return std::log1p(std::exp(-std::abs(margin))) + std::max(-margin, 0.0);
  }
  const double largest = std::ranges::max(logits);
  double total = 0;
  for (const double logit : logits) total += std::exp(logit - largest);
  return std::log(total) + largest - logits[static_cast<std::size_t>(actual)];
}

template <class RowLoss>
double MeanOfFolds(const ScoredRows& rows, std::span<const double> predictions, RowLoss loss_of) {
  double losses = 0;
  double folds = 0;
  std::size_t row = 0;
  for (const std::size_t end : rows.ends) {
    double total = 0;
    double weight = 0;
    for (; row < end; ++row) {
      if (rows.weights[row] == 0) continue;
      total += rows.weights[row] * loss_of(predictions.subspan(row * rows.outputs, rows.outputs), rows.actual[row]);
      weight += rows.weights[row];
    }
    if (weight == 0) continue;
    losses += rows.score == Score::kRootOfSquared ? std::sqrt(total / weight) : total / weight;
    ++folds;
  }
  return losses / folds;
}

}  // namespace

void RequireSound(const ScoredRows& rows) {
  Require(rows.outputs > 0 && rows.weights.size() == rows.actual.size() && std::ranges::is_sorted(rows.ends) &&
              !rows.ends.empty() && rows.ends.back() == rows.actual.size(),
          "every row needs a weight and a fold");
  const auto is_class = [&](double actual) { return actual >= 0 && actual < static_cast<double>(rows.outputs); };
  Require(rows.outputs == 1 || std::ranges::all_of(rows.actual, is_class), "every class needs an output");
}

double LossOf(const ScoredRows& rows, std::span<const double> predictions) {
  Require(predictions.size() == rows.outputs * rows.actual.size(), "every row needs its predictions");
  using Row = std::span<const double>;
  switch (rows.score) {
    case Score::kAbsolute:
      return MeanOfFolds(rows, predictions, [](Row own, double actual) { return std::abs(own[0] - actual); });
    case Score::kError:
      return MeanOfFolds(rows, predictions, WrongLabel);
    case Score::kHinge:
      return MeanOfFolds(rows, predictions,
                         [](Row own, double actual) { return std::max(0.0, 1 - MarginOf(own, actual)); });
    case Score::kLogLoss:
      return MeanOfFolds(rows, predictions, LogLossOf);
    default:
      return MeanOfFolds(rows, predictions,
                         [](Row own, double actual) { return (own[0] - actual) * (own[0] - actual); });
  }
}

double ToProbabilities(std::span<double> logits) {
  const bool is_binary = logits.size() == 1;  // The first class then has the logit 0.
  const double largest = is_binary ? std::max(logits[0], 0.0) : std::ranges::max(logits);
  double total = is_binary ? std::exp(-largest) : 0;
  for (double& logit : logits) {
    logit = std::exp(logit - largest);
    total += logit;
  }
  for (double& logit : logits) logit /= total;
  return largest + std::log(total);
}

}  // namespace krillcast
