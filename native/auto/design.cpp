#include "auto/design.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "runtime/algebra.h"
#include "runtime/require.h"

namespace krillcast::automatic {
namespace {

void RequireWhole(const DesignData& data) {
  const Target& target = data.target;
  const std::size_t rows = target.values.size();
  Require(rows > 0 && target.horizon > 0 && target.outcomes.size() <= rows && target.slots.size() <= rows,
          "a target needs values, and no more outcomes or slots than values");
  Require(data.own_lags <= target.lags && data.own_means <= target.spans.size(), "the base must have each own input");
  Require(std::ranges::all_of(data.columns, [rows](const OtherColumn& own) { return own.values.size() == rows; }),
          "a column must hold every row");
}

// Lags, means, components, their earlier values, and screened views of columns. They are not yet scaled.
Columns InputsOf(const DesignData& data, const BaseRun& run, const Summary& summary) {
  const auto own = std::span(run.regressors.columns).subspan(1);
  Columns inputs;
  std::ranges::copy(own.first(data.own_lags), std::back_inserter(inputs));
  std::ranges::copy(own.subspan(data.target.lags, data.own_means), std::back_inserter(inputs));
  std::ranges::move(SummaryInputs(data.target, data.columns, run, summary), std::back_inserter(inputs));
  return inputs;
}

std::size_t PartOf(Role role) {
  if (role == Role::kLag || role == Role::kLevel) return 0;
  return role == Role::kMean ? 1 : 2;
}

DesignRun Finished(BaseRun base, const Columns& inputs, const Design& design) {
  Require(inputs.size() == design.scales.size(), "every input needs a scale");
  const std::size_t rows = base.forecasts.size();
  DesignRun run{std::move(base.forecasts),    std::move(base.volatility), std::move(base.errors), inputs.size(),
                Column(rows * inputs.size()), Columns(3, Column(rows))};
  for (std::size_t row = 0; row < run.surprises.size(); ++row) run.surprises[row] /= run.volatility[row];
  for (std::size_t j = 0; j < inputs.size(); ++j) {
    const Column values = Standardised(inputs[j], design.scales[j]);
    for (std::size_t row = 0; row < rows; ++row) run.inputs[row * inputs.size() + j] = values[row];
  }
  for (std::size_t j = 1; j < base.regressors.columns.size(); ++j) {
    AddScaled(design.base.coefficients[j], base.regressors.columns[j], run.parts[PartOf(base.regressors.roles[j])]);
  }
  return run;
}

}  // namespace

DesignFit FitDesign(const DesignData& data, const FittingRows& sample, const SummarySize& size, const StopFlag& stop) {
  const StopScope scope(stop);
  RequireWhole(data);
  for (const Rows rows : {Rows(sample.rows), Rows(sample.thinned)}) {
    Require(!rows.empty() && std::ranges::max(rows) < data.target.outcomes.size(), "a fit needs rows with outcomes");
  }
  Require(sample.recency.size() == sample.rows.size(), "every row needs a weight");
  Design design;
  design.base = FitBase(data.target, sample, stop);
  BaseRun base = RunBase(data.target, design.base);
  design.summary = FitSummary(data.target, data.columns, base, sample, size, stop);
  const Columns inputs = InputsOf(data, base, design.summary);
  for (const Column& input : inputs) design.scales.push_back(RobustScale(input, sample.thinned));
  DesignRun run = Finished(std::move(base), inputs, design);
  return {std::move(design), std::move(run)};
}

DesignRun RunDesign(const DesignData& data, const Design& design, const StopFlag& stop) {
  const StopScope scope(stop);
  RequireWhole(data);
  BaseRun base = RunBase(data.target, design.base);
  const Columns inputs = InputsOf(data, base, design.summary);
  return Finished(std::move(base), inputs, design);
}

}  // namespace krillcast::automatic
