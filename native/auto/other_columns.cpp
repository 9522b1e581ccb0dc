#include "auto/other_columns.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <tuple>
#include <utility>

#include "models/pca.h"

namespace krillcast::automatic {
namespace {

// The 5% point of rows times (1 - autocorrelation) for a random walk, from Dickey and Fuller's test.
constexpr double kRandomWalkLimit = 14.1;
// The components are of the columns that screen best, which bounds their cost on many columns.
constexpr std::size_t kMostForms = 150;
// Columns are screened in batches of about this many values, which bounds memory.
constexpr std::size_t kBatchValues = std::size_t{1} << 16;

// Below `from` the logarithm goes on as a straight line, since a yield that was always above 0 need not stay there.
Column InLogarithms(Column values, std::optional<double> from) {
  if (!from) return values;
  for (double& value : values) value = value >= *from ? std::log(value / *from) : value / *from - 1;
  return values;
}

// The least value, if all are above 0 and their changes are steadier in logarithms, by Box and Cox's likelihood.
std::optional<double> LogFrom(Values values, Rows rows) {
  std::vector<std::size_t> known;
  double least = kUnlimited;
  for (const std::size_t row : rows) {
    if (values[row] <= 0) return std::nullopt;
    if (row == 0 || std::isnan(values[row] - values[row - 1])) continue;
    known.push_back(row);
    least = std::min({least, values[row], values[row - 1]});
  }
  if (least <= 0) return std::nullopt;
  double plain = 0;
  double relative = 0;
  double log_levels = 0;
  for (const std::size_t row : known) {
    plain += std::abs(values[row] - values[row - 1]) / least;
    relative += std::abs(std::log(values[row] / values[row - 1]));
    log_levels += std::log(values[row] / least);
  }
  const bool is_steadier = relative * std::exp(log_levels / static_cast<double>(known.size())) < plain;
  return is_steadier ? std::optional(least) : std::nullopt;
}

ColumnForm ChooseForm(const std::vector<OtherColumn>& columns, std::size_t column, Rows rows) {
  const auto& [given, is_as_stated] = columns[column];
  const std::optional<double> log_from = is_as_stated ? std::nullopt : LogFrom(given, rows);
  const Column values = InLogarithms(given, log_from);
  const Scale level = RobustScale(values, rows);
  const Scale change = RobustScale(Changes(values), rows);
  const double pull = static_cast<double>(rows.size()) * (change.spread * change.spread);
  const bool wanders = !is_as_stated && pull < 2 * kRandomWalkLimit * (level.spread * level.spread);
  return {column, log_from, wanders, level, change};
}

Column LevelOrChange(Values values, const ColumnForm& form, bool is_change) {
  return is_change ? Standardised(Changes(values), form.change) : Standardised(values, form.level);
}

// Of each column, the one of its level and its change that says more.
Columns MainForms(const std::vector<OtherColumn>& columns, const std::vector<ColumnForm>& forms) {
  Columns result;
  for (const ColumnForm& form : forms) {
    StopScope::ThrowIfRequested();
    result.push_back(LevelOrChange(InLogarithms(columns.at(form.column).values, form.log_from), form, form.wanders));
  }
  return result;
}

// The inputs that a column offers. A saved state counts them in this order.
Columns ViewsOf(const Target& target, const std::vector<OtherColumn>& columns, const ColumnForm& form) {
  const Column values = InLogarithms(columns.at(form.column).values, form.log_from);
  const Column main = LevelOrChange(values, form, form.wanders);
  Columns views;
  for (const std::size_t lag : {1U, 2U, 3U}) views.push_back(Lagged(main, lag));
  views.push_back(Lagged(LevelOrChange(values, form, !form.wanders), 1));
  // Screening is by correlation, which would miss a column whose rises and falls have the same effect.
  for (double& value : views.emplace_back(Lagged(main, 1))) value = std::abs(value);
  for (const std::size_t span : target.spans) views.push_back(TrailingMean(main, span));
  return views;
}

struct RankedView {
  double strength;
  ScreenedView view;
};

// Best first, by what each adds to the base's regressors.
std::vector<RankedView> RankViews(const Target& target, const std::vector<OtherColumn>& columns,
                                  const std::vector<ColumnForm>& forms, const Regression& regression, Values penalty,
                                  const StopFlag& stop) {
  const std::size_t batch = 1 + kBatchValues / target.values.size();
  std::vector<RankedView> ranked;
  for (std::size_t from = 0; from < forms.size(); from += batch) {
    const std::size_t count = std::min(batch, forms.size() - from);
    Columns candidates;
    for (const ColumnForm& form : std::span(forms).subspan(from, count)) {
      std::ranges::move(ViewsOf(target, columns, form), std::back_inserter(candidates));
    }
    const std::size_t views = candidates.size() / count;
    const Screening screening = ScreenColumns(regression, penalty, candidates, stop);
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      const Values own = Values(screening.coefficients).subspan(i * penalty.size(), penalty.size());
      const double strength = std::isnan(screening.correlations[i]) ? 0 : std::abs(screening.correlations[i]);
      ranked.push_back({strength, {from + i / views, i % views, Column(own.begin(), own.end())}});
    }
  }
  std::ranges::sort(ranked, {},
                    [](const RankedView& own) { return std::tuple(-own.strength, own.view.form, own.view.view); });
  return ranked;
}

Columns LoadingsOf(const Columns& forms, Rows rows, std::size_t count, const StopFlag& stop) {
  Matrix x(rows.size(), forms.size());
  for (std::size_t j = 0; j < forms.size(); ++j) std::ranges::copy(Picked(forms[j], rows), x.Column(j).begin());
  const Eigensystem system = PrincipalComponents(std::move(x), stop);
  Columns loadings(std::min(count, forms.size()), Column(forms.size()));
  // A component without variance is rounding, which standardising would blow up.
  for (std::size_t k = 0; k < loadings.size() && system.values[k] > 1e-9; ++k) {
    std::ranges::copy(system.vectors.Column(k), loadings[k].begin());
  }
  return loadings;
}

}  // namespace

Summary FitSummary(const Target& target, const std::vector<OtherColumn>& columns, const BaseRun& run,
                   const FittingRows& sample, const SummarySize& size, const StopFlag& stop) {
  Summary summary;
  if (columns.empty()) return summary;
  std::vector<ColumnForm> forms;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    stop.ThrowIfRequested();
    forms.push_back(ChooseForm(columns, column, sample.rows));
  }
  const Regression regression{run.regressors.columns, run.errors, sample.rows, RowWeights(run, sample)};
  std::vector<std::optional<std::size_t>> places(forms.size());
  for (auto& [strength, view] : RankViews(target, columns, forms, regression, MildPenalties(run.regressors), stop)) {
    if (summary.forms.size() == kMostForms) break;
    std::optional<std::size_t>& place = places[view.form];
    if (!place) {
      place = summary.forms.size();
      summary.forms.push_back(forms[view.form]);
    }
    view.form = *place;
    if (summary.screened.size() < size.screened) summary.screened.push_back(std::move(view));
  }
  if (size.components > 0) {
    summary.loadings = LoadingsOf(MainForms(columns, summary.forms), sample.thinned, size.components, stop);
  }
  return summary;
}

Columns SummaryInputs(const Target& target, const std::vector<OtherColumn>& columns, const BaseRun& run,
                      const Summary& summary) {
  const std::size_t components = summary.loadings.size();
  const Columns forms = components > 0 ? MainForms(columns, summary.forms) : Columns();
  Columns inputs(2 * components);
  for (std::size_t k = 0; k < components; ++k) {
    const Column scores = Combined(forms, summary.loadings[k]);
    inputs[k] = Lagged(scores, 1);
    inputs[components + k] = Lagged(scores, 2);
  }
  for (const auto& [form, view, coefficients] : summary.screened) {
    StopScope::ThrowIfRequested();
    Column values = ViewsOf(target, columns, summary.forms.at(form)).at(view);
    const Column known = Combined(run.regressors.columns, coefficients);
    for (std::size_t row = 0; row < values.size(); ++row) values[row] -= known[row];
    inputs.push_back(std::move(values));
  }
  return inputs;
}

}  // namespace krillcast::automatic
