#pragma once
// What `auto` does to one column. A filter gives a value for each row and for the row after the last, from earlier
// rows.
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "models/ridge.h"

namespace krillcast::automatic {

using Column = std::vector<double>;
using Values = std::span<const double>;
using Rows = std::span<const std::size_t>;

inline constexpr double kUnlimited = std::numeric_limits<double>::infinity();

struct Scale {
  double centre{};
  double spread{};
};

// The values are centred, so 0 stands in for the rows before the first.
Column Lagged(Values values, std::size_t lag, std::size_t rows);
inline Column Lagged(Values values, std::size_t lag) { return Lagged(values, lag, values.size() + 1); }

// Exponentially weighted, with the same mean age as a plain mean of `span` rows.
Column TrailingMean(Values values, std::size_t span);

// The first is NaN.
Column Changes(Values values);

Column Picked(Values values, Rows rows);

double Average(Values values);

// Of the known values on `rows`, with the outer 1% on each side pulled in. The spread is 0 for a constant.
Scale RobustScale(Values values, Rows rows);

// In spreads from the centre, and no further than `limit`. A constant and a missing value become 0.
Column Standardised(Values values, const Scale& scale, double limit = 4);

// The sum of the columns, each times its coefficient.
Column Combined(const Columns& columns, Values coefficients);

}  // namespace krillcast::automatic
