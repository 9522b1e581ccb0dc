#include "auto/regressors.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace krillcast::automatic {
namespace {

// A series is forecast by its changes when its autocorrelation is at least this.
constexpr double kPersistent = 0.8;
// Of Dickey and Fuller's test at 1%: the rows times the share of its distance from the mean that a row takes back.
constexpr double kReverting = 20;
// A level that has left the range in which it returned may not return at all. In spreads.
constexpr double kFurthestPull = 2.5;

// From robust spreads. It is 1 for a constant.
double RobustAutocorrelation(Values values, Rows rows) {
  const double ratio = RobustScale(Changes(values), rows).spread / RobustScale(values, rows).spread;
  return std::isnan(ratio) ? 1 : 1 - ratio * ratio / 2;
}

// A mean that may be chance is left in for the intercept, which can be off.
Scale ScaleAboutSureMean(Values values, Rows rows) {
  const auto [centre, spread] = RobustScale(values, rows);
  return {std::abs(centre) < spread ? 0 : centre, spread};
}

// What the base forecasts. With an anchor, it is the outcome less the last value.
Column ForecastQuantity(const Target& target, bool is_anchored) {
  Column result = target.outcomes;
  if (!is_anchored || result.empty()) return result;
  result[0] = std::numeric_limits<double>::quiet_NaN();
  for (std::size_t row = 1; row < result.size(); ++row) result[row] -= target.values[row - 1];
  return result;
}

// Standardises, and pulls outliers in so that one cannot rule a fit or the forecasts after it. The limits follow a
// lasting move.
Column WithoutOutliers(Values values, const Scale& scale, double furthest) {
  constexpr double kRecentShare = 0.15;
  Column result = Standardised(values, scale, kUnlimited);
  double centre = 0;
  double spread = 1;
  for (double& value : result) {
    const double reach = furthest * std::max(1.0, spread);
    value = std::min(centre + reach, std::max(centre - reach, value));
    spread += kRecentShare * (std::abs(value - centre) - spread);
    centre += kRecentShare * (value - centre);
  }
  return result;
}

// The date of the row after the series is unknown, so a row's slot is told by the row before it.
Column SlotColumn(const Target& target, std::size_t slot) {
  Column column(target.values.size() + 1, -1 / static_cast<double>(target.slot_count));
  for (std::size_t row = 0; row < target.slots.size(); ++row) column[row + 1] += target.slots[row] == slot ? 1 : 0;
  return column;
}

}  // namespace

Scaling ScalingOf(const Target& target, Rows rows) {
  const bool is_persistent = RobustAutocorrelation(target.values, rows) >= kPersistent;
  const Column steps = is_persistent ? Changes(target.values) : target.values;
  Scaling scaling;
  scaling.scale = ScaleAboutSureMean(steps, rows);
  // A shock seldom goes on, so it is pulled in. But where moves are undone, its whole size says what comes next.
  scaling.furthest = RobustAutocorrelation(steps, rows) < 0 ? 200 : 6;
  if (is_persistent) scaling.anchor = RobustScale(target.values, rows);
  if (target.horizon > 1) scaling.outcome_scale = ScaleAboutSureMean(ForecastQuantity(target, is_persistent), rows);
  if (scaling.anchor && scaling.outcome_scale) {
    const double ratio = scaling.outcome_scale->spread / scaling.anchor->spread;
    const double pull = ratio * ratio / 2;
    scaling.reverts = pull * static_cast<double>(rows.size()) / static_cast<double>(target.horizon) > kReverting;
  }
  return scaling;
}

Regressors RegressorsOf(const Target& target, const Scaling& scaling) {
  const auto& [anchor, scale, outcome_scale, reverts, furthest] = scaling;
  const Column steps = WithoutOutliers(anchor ? Changes(target.values) : target.values, scale, furthest);
  const std::size_t rows = steps.size() + 1;
  Regressors result;
  result.outcomes =
      outcome_scale ? WithoutOutliers(ForecastQuantity(target, anchor.has_value()), *outcome_scale, furthest) : steps;
  const auto add = [&result](Role role, double cost, Column column) {
    result.roles.push_back(role);
    result.costs.push_back(cost);
    result.columns.push_back(std::move(column));
  };

  add(Role::kIntercept, 1, Column(rows, 1));
  for (std::size_t lag = 1; lag <= target.lags; ++lag) {
    add(Role::kLag, static_cast<double>(lag * lag), Lagged(steps, lag));
  }
  for (const std::size_t span : target.spans) add(Role::kMean, 0.25, TrailingMean(steps, span));
  if (anchor) {
    // A random walk seems to return to its mean, so the level has much to prove. A real pull adds up over the horizon.
    add(Role::kLevel, (reverts ? 1 : 100) / static_cast<double>(target.horizon),
        Lagged(Standardised(target.values, *anchor, reverts ? kFurthestPull : kUnlimited), 1));
  }
  if (target.period == 0) return result;
  // The latest outcomes of the same season that are known. The step before each takes the season out of the last value.
  const std::size_t seasons_back = (target.horizon + target.period - 1) / target.period;
  for (const std::size_t lag : {seasons_back * target.period, (seasons_back + 1) * target.period}) {
    add(Role::kSeasonalLag, 1, Lagged(result.outcomes, lag, rows));
    add(Role::kSeasonalLag, 1, Lagged(steps, lag + 1));
  }
  for (std::size_t slot = 0; slot < target.slot_count; ++slot) add(Role::kSlot, 1, SlotColumn(target, slot));
  return result;
}

}  // namespace krillcast::automatic
