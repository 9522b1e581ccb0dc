#include "ensemble/scaling.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "runtime/require.h"

namespace krillcast {
namespace {

constexpr double kNormalMedianDeviation = 0.6745;
constexpr double kMostScaledDeviations = 1e6;

double UnderScaling(double value, const ColumnScaling& scaling) {
  const double deviations = (value - scaling.centre) / scaling.spread;
  return scaling.gain *
         std::asinh(scaling.squash * std::clamp(deviations, -kMostScaledDeviations, kMostScaledDeviations));
}

// Of an even number of values, the larger of the middle two.
double UpperMedian(std::vector<double>& values) {
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::ranges::nth_element(values, middle);
  return *middle;
}

double SampleDeviation(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  double mean = 0;
  for (const double value : values) mean += value / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return std::sqrt(squares / std::max(1.0, count - 1));
}

}  // namespace

std::vector<ColumnScaling> FitScalings(std::span<const double> column, std::span<const double> squashes) {
  Require(!column.empty(), "a scaling needs a row");
  std::vector<double> values(column.begin(), column.end());
  const double centre = UpperMedian(values);
  // Ties with the median are left out, or a column that is mostly 0 would have no spread.
  for (double& value : values) value = std::abs(value - centre);
  std::erase(values, 0.0);
  const double spread =
      values.empty() ? 1 : std::min(std::numeric_limits<double>::max(), UpperMedian(values) / kNormalMedianDeviation);

  std::vector<ColumnScaling> scalings;
  values.resize(column.size());
  for (const double squash : squashes) {
    ColumnScaling scaling{centre, spread, squash, 1};
    std::ranges::transform(column, values.begin(), [&](double value) { return UnderScaling(value, scaling); });
    const double deviation = SampleDeviation(values);
    scaling.gain = deviation > 0 ? 1 / deviation : 0;
    scalings.push_back(scaling);
  }
  return scalings;
}

std::vector<double> ScaledColumns(std::span<const double> rows, std::size_t columns,
                                  std::span<const std::size_t> features, std::span<const ColumnScaling> scalings) {
  Require(columns > 0 && rows.size() % columns == 0 && features.size() == scalings.size() &&
              std::ranges::all_of(features, [&](std::size_t feature) { return feature < columns; }),
          "every feature must be a column, and have a scaling");
  std::vector<double> scaled;
  scaled.reserve(rows.size() / columns * features.size());
  for (std::size_t first = 0; first < rows.size(); first += columns) {
    for (std::size_t k = 0; k < features.size(); ++k)
      scaled.push_back(UnderScaling(rows[first + features[k]], scalings[k]));
  }
  return scaled;
}

}  // namespace krillcast
