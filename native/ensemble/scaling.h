#pragma once
// Robust scaling of the inputs. A column is centred on its median, divided by its typical deviation, squashed by asinh,
// and brought to unit variance. So a long tail or a wild value cannot crowd the other rows together.
#include <cstddef>
#include <span>
#include <vector>

namespace krillcast {

// Takes a value to gain * asinh(squash * (value - centre) / spread).
struct ColumnScaling {
  double centre;
  double spread;
  double squash;
  double gain;
};

// One scaling for each squash. A constant column becomes 0, whatever it holds later.
std::vector<ColumnScaling> FitScalings(std::span<const double> column, std::span<const double> squashes);

// The columns `features` of rows of `columns` values, each under its scaling. Both matrices go row by row.
std::vector<double> ScaledColumns(std::span<const double> rows, std::size_t columns,
                                  std::span<const std::size_t> features, std::span<const ColumnScaling> scalings);

}  // namespace krillcast
