#include "models/rbf_training.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "models/network.h"
#include "models/rbf_network.h"
#include "search/genetic.h"
#include "search/selection.h"

namespace krillcast {
namespace {

// Adaptive k-means: each row in turn pulls its nearest centre a little.
void PlaceCentres(const LearnerShape& shape, const Matrix& x, std::size_t rows, RandomStream& random,
                  std::span<double> weights) {
  constexpr std::size_t kPasses = 20;
  constexpr double kRate = 0.01;
  const auto centre = [&](std::size_t node) { return weights.subspan(node * (shape.inputs + 2), shape.inputs); };
  const auto pull = [&](std::size_t node, std::size_t row, double share) {
    for (std::size_t i = 0; i < shape.inputs; ++i) centre(node)[i] += share * (x(row, i) - centre(node)[i]);
  };
  for (std::size_t node = 0; node < shape.size; ++node) pull(node, random.Below(rows), 1);
  std::vector<double> squares(shape.size);
  for (std::size_t step = 0; step < kPasses * rows; ++step) {
    StopScope::ThrowIfRequested();
    const std::size_t row = random.Below(rows);
    std::ranges::fill(squares, 0);
    for (std::size_t node = 0; node < shape.size; ++node) {
      for (std::size_t i = 0; i < shape.inputs; ++i)
        squares[node] += (x(row, i) - centre(node)[i]) * (x(row, i) - centre(node)[i]);
    }
    pull(static_cast<std::size_t>(std::ranges::min_element(squares) - squares.begin()), row, kRate);
  }
}

std::vector<double> DecodeGenes(std::span<const double> genes, std::size_t inputs) {
  constexpr double kReach = 4;  // standard deviations
  std::vector<double> parameters;
  for (std::size_t at = 0; at < genes.size(); ++at) {
    if (at % (inputs + 1) == inputs) parameters.push_back(std::log(2 * std::sqrt(inputs)));
    parameters.push_back(kReach * (2 * genes[at] - 1));
  }
  parameters.push_back(0);
  return parameters;
}

}  // namespace

Learned LearnRbfByGradient(const LearnerShape& shape, const Training& training, const Examples& examples,
                           const StopFlag& stop) {
  RandomStream random(training.seed);
  std::vector<double> weights = MakeNetwork(shape)->InitialWeights(random);
  if (shape.type == LearnerType::kClusteredRbf)
    PlaceCentres(shape, examples.x, examples.y.size() - training.held_out, random, weights);
  return TrainNetwork(shape, std::move(weights), training, examples, random, stop);
}

Learned LearnRbfByGa(const LearnerShape& shape, const Training& training, const Examples& examples,
                     const StopFlag& stop) {
  const std::size_t genes = shape.size * (shape.inputs + 1);
  const std::size_t fitted = examples.y.size() - training.held_out;
  GeneticAlgorithm search({.layout = {0, 0, std::vector<std::size_t>(genes)},
                           .population = training.population,
                           .tournament = std::max<std::size_t>(2, training.population / 10),
                           .crossover = Crossover::kUniform,
                           .crossover_rate = 1,
                           .mutation_rate = 0.01,
                           .seed = training.seed},
                          BaselineKernels().genes);
  Learned best;
  while (search.Generation() < training.rounds) {
    const std::vector<double> points = search.Ask();
    std::vector<double> losses;
    std::vector<double> scores;
    for (std::size_t at = 0; at < points.size(); at += genes) {
      stop.ThrowIfRequested();
      const std::vector<double> forecasts =
          ApplyRbf(shape.inputs, DecodeGenes(std::span(points).subspan(at, genes), shape.inputs), examples.x);
      losses.push_back(ErrorOnTail(std::span(forecasts).first(fitted), std::span(examples.y).first(fitted), fitted));
      scores.push_back(ErrorOnTail(forecasts, examples.y, training.held_out));
    }
    const auto winner = static_cast<std::size_t>(std::ranges::min_element(losses, IsBetter) - losses.begin());
    if (search.Generation() == 0 || IsBetter(scores[winner], best.score)) {
      best.parameters = DecodeGenes(std::span(points).subspan(winner * genes, genes), shape.inputs);
      best.score = scores[winner];
    }
    best.history.push_back(best.score);
    search.Tell(losses);
  }
  return best;
}

}  // namespace krillcast
