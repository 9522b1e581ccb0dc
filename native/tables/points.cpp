#include "tables/points.h"

#include <algorithm>
#include <numeric>

#include "svm/samples.h"

namespace krillcast {

int CompareRows(const Matrix& a, std::size_t i, const Matrix& b, std::size_t j) {
  for (std::size_t column = 0; column < a.columns(); ++column) {
    if (a(i, column) != b(j, column)) return a(i, column) < b(j, column) ? -1 : 1;
  }
  return 0;
}

Points MergeRows(const Matrix& x, const Matrix& y, std::span<const double> weights, std::span<const std::size_t> rows) {
  std::vector<std::size_t> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](std::size_t a, std::size_t b) {
    const int sign = CompareRows(x, rows[a], x, rows[b]);
    return sign == 0 ? a < b : sign < 0;
  });
  Points points;
  points.point_of.resize(rows.size());
  for (const std::size_t i : order) {
    if (points.first_rows.empty() || CompareRows(x, rows[i], x, points.first_rows.back()) != 0) {
      points.first_rows.push_back(rows[i]);
      points.weights.push_back(0);
    }
    points.point_of[i] = points.first_rows.size() - 1;
    points.weights.back() += weights[rows[i]];
  }
  points.x = RowsOf(x, points.first_rows);
  points.y = Matrix(points.x.rows(), y.columns());
  points.repeats = static_cast<double>(rows.size() - points.x.rows());
  for (std::size_t output = 0; output < y.columns(); ++output) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::size_t point = points.point_of[i];
      points.y(point, output) += weights[rows[i]] / points.weights[point] * y(rows[i], output);
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double gap = y(rows[i], output) - points.y(points.point_of[i], output);
      points.scatter += weights[rows[i]] * gap * gap / static_cast<double>(y.columns());
    }
  }
  return points;
}

double Noise::RidgeOf(double weight) const { return std::clamp(shared + own / weight, 1e-8, 1e12); }

Noise SplitNoise(double total, double amplitude, const Points& points) {
  constexpr double kRepeatsOfDoubt = 20;
  const double own =
      std::min(total, (points.scatter / amplitude + kRepeatsOfDoubt * total) / (points.repeats + kRepeatsOfDoubt));
  return points.repeats > 0 ? Noise{total - own, own} : Noise{0, total};
}

}  // namespace krillcast
