#include "models/formula_search.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "models/formula_genomes.h"
#include "runtime/algebra.h"
#include "search/selection.h"

namespace krillcast {
namespace {

constexpr std::size_t kTournament = 3;

struct Line {
  double offset;
  double slope;
  double error;  // mean squared
};

// Fits y to the first values.
Line FitLine(std::span<const double> values, std::span<const double> y) {
  const auto rows = static_cast<double>(y.size());
  values = values.first(y.size());
  const double mean_value = std::accumulate(values.begin(), values.end(), 0.0) / rows;
  const double mean_y = std::accumulate(y.begin(), y.end(), 0.0) / rows;
  const double square = Dot(values, values) / rows;
  const double variance = square - mean_value * mean_value;
  const double covariance = Dot(values, y) / rows - mean_value * mean_y;
  const double slope = variance > 1e-8 * square + 1e-12 ? covariance / variance : 0;
  const double error = Dot(y, y) / rows - mean_y * mean_y - slope * covariance;
  return {mean_y - slope * mean_value, slope, std::max(error, 0.0)};
}

template <class Genome>
Learned Evolve(const Genome& genome, const Training& training, const Examples& examples, const StopFlag& stop) {
  const std::span<const double> y = std::span(examples.y).first(examples.y.size() - training.held_out);
  RandomStream random(training.seed);
  FormulaEvaluator evaluator;
  std::vector<SymbolString> members(training.population);
  for (SymbolString& member : members) member = genome.Draw(random);
  std::vector<double> losses(members.size());
  Learned best{{}, std::numeric_limits<double>::quiet_NaN()};

  for (std::size_t generation = 0; generation < training.rounds; ++generation) {
    for (std::size_t i = 0; i < members.size(); ++i) {
      stop.ThrowIfRequested();
      const Formula formula = genome.Express(members[i]);
      const double charge = 1 + static_cast<double>(formula.size()) / static_cast<double>(y.size());
      losses[i] = FitLine(evaluator.Evaluate(formula, examples.x), y).error * charge;
    }
    const SymbolString& winner =
        members[static_cast<std::size_t>(std::ranges::min_element(losses, IsBetter) - losses.begin())];
    const Formula formula = genome.Express(winner);
    const Line line = FitLine(evaluator.Evaluate(formula, examples.x), y);
    std::vector<double> parameters = EncodeFormula(line.offset, line.slope, formula);
    const double score = ErrorOnTail(ApplyFormula(parameters, examples.x), examples.y, training.held_out);
    if (generation == 0 || IsBetter(score, best.score)) best = {std::move(parameters), score};

    std::vector<SymbolString> children{winner};
    while (children.size() < members.size()) {
      const SymbolString& mother = members[Tournament(losses, kTournament, random)];
      const SymbolString& father = members[Tournament(losses, kTournament, random)];
      children.push_back(genome.Breed(mother, father, random));
    }
    members = std::move(children);
  }
  return best;
}

}  // namespace

Learned LearnFormula(const LearnerShape& shape, const Training& training, const Examples& examples,
                     const StopFlag& stop) {
  Require(training.population >= 2 && training.rounds > 0, "a search needs two members and a generation");
  if (shape.type == LearnerType::kGp) return Evolve(TreeGenome(shape), training, examples, stop);
  return Evolve(ExpressionGenome(shape), training, examples, stop);
}

}  // namespace krillcast
