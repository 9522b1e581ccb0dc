#include "tables/partition.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "runtime/algebra.h"
#include "runtime/stop_flag.h"

namespace krillcast {
namespace {

double Along(std::span<const double> direction, const Matrix& x, std::size_t row) {
  double sum = 0;
  for (std::size_t f = 0; f < direction.size(); ++f) sum += direction[f] * x(row, f);
  return sum;
}

// A few rounds of the power method on a sample. What they leave to chance makes two partitions differ.
std::vector<double> LongDirection(const Matrix& x, std::size_t features, std::span<const std::size_t> rows,
                                  RandomStream& random) {
  constexpr std::size_t kSample = 256;
  constexpr int kRounds = 4;
  Matrix sample(kSample, features);
  for (std::size_t i = 0; i < kSample; ++i) {
    const std::size_t a = rows[random.Below(rows.size())];
    const std::size_t b = rows[random.Below(rows.size())];
    for (std::size_t f = 0; f < features; ++f) sample(i, f) = x(a, f) - x(b, f);
  }
  std::vector<double> direction(features);
  for (double& entry : direction) entry = random.Uniform() - 0.5;
  for (int round = 0; round < kRounds; ++round) {
    direction = MultiplyTransposed(sample, Multiply(sample, direction));
    const double length = std::sqrt(Dot(direction, direction));
    for (double& entry : direction) entry = length > 0 ? entry / length : 0;
  }
  return direction;
}

}  // namespace

Partition PartitionRows(const Matrix& x, std::size_t features, std::size_t cells, RandomStream& random) {
  Partition partition{Matrix(features + 1, cells - 1), std::vector<std::vector<std::size_t>>(cells)};
  partition.cells[0].resize(x.rows());
  std::iota(partition.cells[0].begin(), partition.cells[0].end(), 0);
  // A range's rows wait in its first cell.
  std::vector<std::pair<std::size_t, std::size_t>> ranges{{0, cells}};
  while (!ranges.empty()) {
    StopScope::ThrowIfRequested();
    const auto [first, end] = ranges.back();
    ranges.pop_back();
    if (end - first == 1) continue;
    const std::size_t middle = (first + end) / 2;
    const std::vector<std::size_t> rows = std::exchange(partition.cells[first], {});
    const std::vector<double> direction = LongDirection(x, features, rows, random);
    std::vector<std::pair<double, std::size_t>> places;
    places.reserve(rows.size());
    for (const std::size_t row : rows) places.emplace_back(Along(direction, x, row), row);
    std::ranges::sort(places);
    const std::size_t lower = rows.size() * (middle - first) / (end - first);
    for (std::size_t i = 0; i < rows.size(); ++i)
      partition.cells[i < lower ? first : middle].push_back(places[i].second);
    std::ranges::copy(direction, partition.planes.Column(middle - 1).begin());
    partition.planes(features, middle - 1) = (places[lower - 1].first + places[lower].first) / 2;
    ranges.insert(ranges.end(), {{first, middle}, {middle, end}});
  }
  return partition;
}

std::size_t CellOf(const Matrix& planes, const Matrix& x, std::size_t row) {
  std::size_t first = 0;
  for (std::size_t end = planes.columns() + 1; end - first > 1;) {
    const std::size_t middle = (first + end) / 2;
    const std::span<const double> plane = planes.Column(middle - 1);
    (Along(plane.first(plane.size() - 1), x, row) < plane.back() ? end : first) = middle;
  }
  return first;
}

void ShuffleFirst(std::vector<std::size_t>& items, std::size_t count, RandomStream& random) {
  for (std::size_t i = 0; i < std::min(count, items.size()); ++i)
    std::swap(items[i], items[i + random.Below(items.size() - i)]);
}

}  // namespace krillcast
