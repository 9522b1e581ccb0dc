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
double MeanOfFolds(const ScoredRows& rows, RowLoss loss_at) {
  double losses = 0;
  double folds = 0;
  std::size_t row = 0;
  for (const std::size_t end : rows.ends) {
    double total = 0;
    double weight = 0;
    for (; row < end; ++row) {
      if (rows.weights[row] == 0) continue;
      total += rows.weights[row] * loss_at(row);
      weight += rows.weights[row];
    }
    if (weight == 0) continue;
    losses += rows.score == Score::kRootOfSquared ? std::sqrt(total / weight) : total / weight;
    ++folds;
  }
  return losses / folds;
}

// Hands `use` the loss of a row by its number. The score is looked up once, outside the loop over the rows.
template <class Use>
auto WithRowLoss(const ScoredRows& rows, std::span<const double> predictions, Use use) {
  Require(predictions.size() == rows.outputs * rows.actual.size(), "every row needs its predictions");
  const auto own = [&](std::size_t row) { return predictions.subspan(row * rows.outputs, rows.outputs); };
  const auto error = [&](std::size_t row) { return own(row)[0] - rows.actual[row]; };
  switch (rows.score) {
    case Score::kAbsolute:
      return use([&](std::size_t row) { return std::abs(error(row)); });
    case Score::kError:
      return use([&](std::size_t row) { return WrongLabel(own(row), rows.actual[row]); });
    case Score::kHinge:
      return use([&](std::size_t row) { return std::max(0.0, 1 - MarginOf(own(row), rows.actual[row])); });
    case Score::kLogLoss:
      return use([&](std::size_t row) { return LogLossOf(own(row), rows.actual[row]); });
    default:
      return use([&](std::size_t row) { return error(row) * error(row); });
  }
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
  return WithRowLoss(rows, predictions, [&](auto loss_at) { return MeanOfFolds(rows, loss_at); });
}

std::vector<double> RowLosses(const ScoredRows& rows, std::span<const double> predictions) {
  return WithRowLoss(rows, predictions, [&](auto loss_at) {
    std::vector<double> losses(rows.actual.size());
    for (std::size_t row = 0; row < losses.size(); ++row) losses[row] = loss_at(row);
    return losses;
  });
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
