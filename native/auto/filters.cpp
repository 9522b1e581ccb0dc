#include "auto/filters.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "runtime/algebra.h"
#include "runtime/require.h"

namespace krillcast::automatic {
namespace {

// The value of that rank in the order, counted from 0. For small ranks it beats a selection.
template <class Order>
double AtRank(Values values, std::size_t rank, double last, Order is_before) {
  Column leaders(rank + 1, last);
  for (const double value : values) {
    if (!is_before(value, leaders[rank])) continue;
    std::size_t place = rank;
    for (; place > 0 && is_before(value, leaders[place - 1]); --place) leaders[place] = leaders[place - 1];
    leaders[place] = value;
  }
  return leaders[rank];
}

}  // namespace

Column Lagged(Values values, std::size_t lag, std::size_t rows) {
  Column result(rows);
  if (lag < rows) {
    std::ranges::copy(values.first(std::min(values.size(), rows - lag)), std::span(result).subspan(lag).begin());
  }
  return result;
}

Column TrailingMean(Values values, std::size_t span) {
  Column result(values.size() + 1);
  const double kept = 1 - 2 / (static_cast<double>(span) + 1);
  double total = 0;
  double weight = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    total = kept * total + values[row];
    weight = kept * weight + 1;
    result[row + 1] = total / weight;
  }
  return result;
}

Column Changes(Values values) {
  Column changes(values.size(), std::numeric_limits<double>::quiet_NaN());
  for (std::size_t row = 1; row < values.size(); ++row) changes[row] = values[row] - values[row - 1];
  return changes;
}

Column Picked(Values values, Rows rows) {
  Column picked(rows.size());
  std::ranges::transform(rows, picked.begin(), [values](std::size_t row) { return values[row]; });
  return picked;
}

double Average(Values values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

Scale RobustScale(Values values, Rows rows) {
  Column known = Picked(values, rows);
  std::erase_if(known, [](double value) { return std::isnan(value); });
  const std::size_t outer = rows.size() < 10 ? 0 : (rows.size() + 99) / 100;
  const double low = AtRank(known, outer, kUnlimited, std::less());
  const double high = AtRank(known, outer, -kUnlimited, std::greater());
  // In a column of rare events, the outer values are all that it has to say.
  if (low < high) {
    for (double& value : known) value = std::clamp(value, low, high);
  }
  const double centre = Average(known);
  double squares = 0;
  for (const double value : known) squares += (value - centre) * (value - centre);
  const double spread = std::sqrt(squares / std::max(1.0, static_cast<double>(known.size()) - 1));
  if (!std::isfinite(centre + spread)) return {};
  return {centre, spread <= 1e-12 * std::abs(centre) ? 0 : spread};
}

Column Standardised(Values values, const Scale& scale, double limit) {
  Column result(values.size());
  if (scale.spread == 0) return result;
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double value = (values[row] - scale.centre) / scale.spread;
    result[row] = std::isnan(value) ? 0 : std::min(limit, std::max(-limit, value));
  }
  return result;
}

Column Combined(const Columns& columns, Values coefficients) {
  Require(!columns.empty() && coefficients.size() == columns.size(), "every column needs a coefficient");
  Column sum(columns[0].size());
  for (std::size_t j = 0; j < columns.size(); ++j) AddScaled(coefficients[j], columns[j], sum);
  return sum;
}

}  // namespace krillcast::automatic
