#include "models/rbf_network.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "runtime/algebra.h"
#include "search/particle_swarm.h"

namespace krillcast {
namespace {

constexpr double kCentreReach = 2.5;  // standard deviations
constexpr double kLeastWidth = 0.3;
constexpr double kMostWidth = 5;
// Keeps a node that covers almost no row from taking a huge weight.
constexpr double kRidge = 0.1;

// One column per node, then a column of ones, for the first `rows` rows.
Matrix Activations(std::size_t inputs, std::span<const double> parameters, const Matrix& x, std::size_t rows) {
  const std::size_t nodes = parameters.size() / (inputs + 2);
  Matrix activations(rows, nodes + 1);
  for (std::size_t node = 0; node < nodes; ++node) {
    const std::span<const double> own = parameters.subspan(node * (inputs + 2), inputs + 2);
    const std::span<double> column = activations.Column(node);
    for (std::size_t input = 0; input < inputs; ++input) {
      const std::span<const double> values = x.Column(input);
      const double centre = own[input];
      for (std::size_t row = 0; row < rows; ++row) column[row] += (values[row] - centre) * (values[row] - centre);
    }
    const double rate = std::exp(-2 * own[inputs]) / 2;
    for (double& value : column) value = std::exp(-rate * value);
  }
  std::ranges::fill(activations.Column(nodes), 1);
  return activations;
}

std::size_t OutputWeightAt(std::size_t column, std::size_t inputs, std::size_t parameters) {
  return std::min((column + 1) * (inputs + 2), parameters) - 1;
}

// Sets the output weights, and returns the mean squared error.
double FitOutputs(std::size_t inputs, std::span<double> parameters, const Matrix& x, std::span<const double> y) {
  const Matrix activations = Activations(inputs, parameters, x, y.size());
  const std::vector<double> weights = RidgeRegression(activations, y, kRidge);
  for (std::size_t i = 0; i < weights.size(); ++i)
    parameters[OutputWeightAt(i, inputs, parameters.size())] = weights[i];
  return ErrorOnTail(Multiply(activations, weights), y, y.size());
}

std::vector<double> DecodeParticle(std::span<const double> particle, std::size_t inputs) {
  std::vector<double> parameters;
  for (; !particle.empty(); particle = particle.subspan(inputs + 2)) {
    if (particle[0] < 0.5) continue;
    for (const double coordinate : particle.subspan(2, inputs))
      parameters.push_back(kCentreReach * (2 * coordinate - 1));
    parameters.push_back(std::lerp(std::log(kLeastWidth), std::log(kMostWidth), particle[1]) + std::log(inputs) / 2);
    parameters.push_back(0);
  }
  parameters.push_back(0);
  return parameters;
}

}  // namespace

Learned LearnRbfBySwarm(const LearnerShape& shape, const Training& training, const Examples& examples,
                        const StopFlag& stop) {
  const std::span<const double> y = std::span(examples.y).first(examples.y.size() - training.held_out);
  const std::size_t dimensions = shape.size * (shape.inputs + 2);
  ParticleSwarm swarm({dimensions, training.population, training.rounds}, training.seed);
  while (swarm.Generation() < training.rounds) {
    const std::vector<double> particles = swarm.Ask();
    std::vector<double> losses;
    for (std::size_t at = 0; at < particles.size(); at += dimensions) {
      stop.ThrowIfRequested();
      std::vector<double> parameters = DecodeParticle(std::span(particles).subspan(at, dimensions), shape.inputs);
      const double error = FitOutputs(shape.inputs, parameters, examples.x, y);
      // Akaike's criterion.
      losses.push_back(static_cast<double>(y.size()) * std::log(error) + 2 * static_cast<double>(parameters.size()));
    }
    swarm.Tell(losses);
  }
  std::vector<double> parameters = DecodeParticle(swarm.Best(), shape.inputs);
  FitOutputs(shape.inputs, parameters, examples.x, y);
  const double score = ErrorOnTail(ApplyRbf(shape.inputs, parameters, examples.x), examples.y, training.held_out);
  return {std::move(parameters), score};
}

std::vector<double> ApplyRbf(std::size_t inputs, std::span<const double> parameters, const Matrix& x) {
  Require(parameters.size() % (inputs + 2) == 1, "the parameters do not fit the network");
  const Matrix activations = Activations(inputs, parameters, x, x.rows());
  std::vector<double> weights(activations.columns());
  for (std::size_t i = 0; i < weights.size(); ++i)
    weights[i] = parameters[OutputWeightAt(i, inputs, parameters.size())];
  return Multiply(activations, weights);
}

}  // namespace krillcast
