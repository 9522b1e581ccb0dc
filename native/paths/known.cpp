#include "paths/known.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "paths/seasons.h"
#include "paths/summaries.h"
#include "runtime/algebra.h"
#include "runtime/stop_flag.h"

namespace krillcast::paths {
namespace {

using Column = std::vector<double>;

// The rows that the regression reads, and what it takes out of each column first.
class Sample {
 public:
  explicit Sample(const Series& series) : seasons_(series.seasons) {
    const std::size_t end = series.values.size();
    first_ = end - std::min(end, std::max<std::size_t>(1500, 6 * series.LongestSeason()));
    while (first_ < end && !IsPresent(series.values[first_])) ++first_;
    values_ = std::span(series.values).subspan(first_);
  }

  [[nodiscard]] std::size_t first() const { return first_; }
  [[nodiscard]] std::span<const double> values() const { return values_; }

  // Without its slow swings and its seasons, and 0 where the series is absent.
  [[nodiscard]] Column Filtered(Column column) const {
    for (std::size_t row = 1; row < column.size(); ++row) {
      if (!IsPresent(values_[row])) column[row] = column[row - 1];
    }
    const std::size_t width = std::max<std::size_t>(28, seasons_.empty() ? 0 : 2 * seasons_.front());
    AddScaled(-1, MovingAverage(column, std::min(width, column.size() / 2)), column);
    // A season that was seen only a few times would take a holiday's effect for its own.
    for (const std::size_t period : seasons_) {
      if (column.size() >= (period > 31 ? 8 : 2) * period) RemovePlaceMeans(column, period);
    }
    for (std::size_t row = 0; row < column.size(); ++row) column[row] = IsPresent(values_[row]) ? column[row] : 0;
    return column;
  }

  [[nodiscard]] double Freedom() const {
    const auto present = static_cast<double>(std::ranges::count_if(values_, IsPresent));
    const bool has_season = !seasons_.empty() && values_.size() >= 2 * seasons_.front();
    return present - 3 - (has_season ? Real(seasons_.front()) : 0);
  }

 private:
  void RemovePlaceMeans(Column& column, std::size_t period) const {
    for (std::size_t place = 0; place < period; ++place) {
      double sum = 0;
      double count = 0;
      for (std::size_t row = place; row < column.size(); row += period) {
        sum += IsPresent(values_[row]) ? column[row] : 0;
        count += IsPresent(values_[row]) ? 1 : 0;
      }
      for (std::size_t row = place; row < column.size(); row += period) column[row] -= sum / std::max(count, 1.0);
    }
  }

  std::span<const std::size_t> seasons_;
  std::size_t first_ = 0;
  std::span<const double> values_;
};

// Takes out of each row what the row before it foretells.
Column Whitened(Column column, double persistence) {
  for (std::size_t row = column.size(); row-- > 1;) column[row] -= persistence * column[row - 1];
  column[0] *= std::sqrt(1 - persistence * persistence);
  return column;
}

struct Regression {
  std::vector<double> coefficients;
  double squared_errors{};
};

// Adds the term that explains most, while chance would seldom give the best of so many as much.
Regression SelectForward(const std::vector<Column>& terms, const Column& target, double persistence, double freedom) {
  std::vector<Column> unexplained;
  std::vector<double> floors;
  for (const Column& term : terms) {
    unexplained.push_back(Whitened(term, persistence));
    floors.push_back(1e-8 * Dot(term, term) + 1e-12);
  }
  Column errors = Whitened(target, persistence);
  const double negligible = 1e-20 * Dot(errors, errors);
  std::vector<std::size_t> chosen;
  while (freedom > 2) {
    StopScope::ThrowIfRequested();
    std::size_t best = 0;
    double most = 0;
    for (std::size_t term = 0; term < terms.size(); ++term) {
      const double size = Dot(unexplained[term], unexplained[term]);
      const double product = Dot(unexplained[term], errors);
      // A bend must beat its own line, which comes before it, by more than rounding.
      if (size > floors[term] && product * product / size > most * (1 + 1e-9)) {
        best = term;
        most = product * product / size;
      }
    }
    const double threshold = (5 + 2 * std::log(Real(terms.size()))) * (1 + 5 / freedom);
    if (most <= negligible || most * (freedom - 1) < threshold * (Dot(errors, errors) - most)) break;
    chosen.push_back(best);
    --freedom;
    const Column direction = unexplained[best];
    const double size = Dot(direction, direction);
    AddScaled(-Dot(direction, errors) / size, direction, errors);
    for (Column& term : unexplained) AddScaled(-Dot(direction, term) / size, direction, term);
  }

  Regression regression{std::vector<double>(terms.size()), Dot(errors, errors)};
  if (chosen.empty()) return regression;
  Matrix design(target.size(), chosen.size());
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    std::ranges::copy(Whitened(terms[chosen[i]], persistence), design.Column(i).begin());
  }
  const std::vector<double> solved = LeastSquares(std::move(design), Whitened(target, persistence));
  for (std::size_t i = 0; i < chosen.size(); ++i) regression.coefficients[chosen[i]] = solved[i];
  return regression;
}

// Cochrane and Orcutt's two rounds, since errors that persist would make any slow input look real.
Regression Regress(const std::vector<Column>& terms, const Column& target, double freedom) {
  const Regression rough = SelectForward(terms, target, 0.5, freedom);
  Column errors = target;
  for (std::size_t term = 0; term < terms.size(); ++term) AddScaled(-rough.coefficients[term], terms[term], errors);
  const std::span<const double> all = errors;
  const double persistence = Dot(all.subspan(1), all.first(all.size() - 1)) / (Dot(all, all) + 1e-300);
  return SelectForward(terms, target, std::clamp(persistence, -0.5, 0.98), freedom);
}

}  // namespace

double KnownEffect::At(double input) const {
  if (!Matters() || !IsPresent(input)) return 0;
  const double distance = (input - centre) / spread;
  return slope * distance + bend * std::abs(distance);
}

double KnownEffects::At(const Series& series, std::size_t row) const {
  double sum = 0;
  for (std::size_t input = 0; input < inputs.size(); ++input) sum += inputs[input].At(series.Known(input, row));
  // An input far outside its past range must not make a factor of millions.
  constexpr double kLargestLogarithm = 7;
  return is_relative ? std::exp(std::clamp(sum, -kLargestLogarithm, kLargestLogarithm)) : sum;
}

KnownEffects FitKnownEffects(const Series& series) {
  KnownEffects effects{false, std::vector<KnownEffect>(series.known.size())};
  if (series.known.empty()) return effects;
  const Sample sample(series);
  const std::span<const double> values = sample.values();
  if (sample.Freedom() < 4) return effects;

  std::vector<Column> terms;
  for (std::size_t input = 0; input < series.known.size(); ++input) {
    Column column(values.size());
    for (std::size_t row = 0; row < column.size(); ++row) column[row] = series.Known(input, sample.first() + row);
    KnownEffect& effect = effects.inputs[input] = {Median(column), 0, 0, Deviation(column)};
    for (double& value : column) value = (value - effect.centre) / effect.spread;
    for (double& value : column) value = IsPresent(value) ? value : 0;
    terms.push_back(sample.Filtered(column));
    for (double& value : column) value = std::abs(value);
    terms.push_back(sample.Filtered(std::move(column)));
  }

  const double unit = UnitOf(values);
  Column target(values.size());
  std::ranges::transform(values, target.begin(), [unit](double value) { return value / unit; });
  Regression best = Regress(terms, sample.Filtered(target), sample.Freedom());
  if (ArePositive(values)) {
    target = LogsOf(target);
    Regression relative = Regress(terms, sample.Filtered(target), sample.Freedom());
    // Box and Cox's comparison: errors of logarithms count at the size of the geometric mean.
    effects.is_relative = relative.squared_errors * std::exp(2 * Mean(target)) < best.squared_errors;
    if (effects.is_relative) best = std::move(relative);
  }
  for (std::size_t input = 0; input < series.known.size(); ++input) {
    effects.inputs[input].slope = best.coefficients[2 * input] * (effects.is_relative ? 1 : unit);
    effects.inputs[input].bend = best.coefficients[2 * input + 1] * (effects.is_relative ? 1 : unit);
  }
  return effects;
}

}  // namespace krillcast::paths
