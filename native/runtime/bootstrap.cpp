#include "runtime/bootstrap.h"

#include <algorithm>
#include <cmath>

#include "runtime/random.h"

namespace krillcast {
namespace {

constexpr std::size_t kSlices = 1024;

}  // namespace

StationaryBootstrap::StationaryBootstrap(const Matrix& values, double mean_block)
    : totals_(values.columns(), 2 * values.rows() + 1),
      rows_(values.rows()),
      log_going_on_(std::log1p(-1 / mean_block)),
      lengths_(kSlices) {
  Require(rows_ > 0 && mean_block >= 1, "a bootstrap needs rows and blocks of at least one");
  for (std::size_t t = 0; t < 2 * rows_; ++t) {
    for (std::size_t k = 0; k < values.columns(); ++k) totals_(k, t + 1) = totals_(k, t) + values(t % rows_, k);
  }
  for (std::size_t slice = 0, first = LengthAt(0); slice + 1 < kSlices; ++slice) {
    const std::size_t last = LengthAt(static_cast<double>(slice + 1) / kSlices);
    if (first == last) lengths_[slice] = first;
    first = last;
  }
}

std::size_t StationaryBootstrap::LengthAt(double uniform) const {
  const double length = 1 + std::floor(std::log1p(-uniform) / log_going_on_);
  return static_cast<std::size_t>(std::min(static_cast<double>(rows_), length));
}

std::vector<double> StationaryBootstrap::Means(std::size_t draws, std::uint64_t seed, const StopFlag& stop) const {
  RandomStream random(seed);
  const double share = 1 / static_cast<double>(rows_);
  std::vector<double> means(draws * totals_.rows());
  for (std::size_t draw = 0; draw < draws; ++draw) {
    stop.ThrowIfRequested();
    const std::span<double> own = std::span(means).subspan(draw * totals_.rows(), totals_.rows());
    for (std::size_t left = rows_; left > 0;) {
      const double uniform = random.Uniform();
      const std::size_t known = lengths_[static_cast<std::size_t>(uniform * kSlices)];
      const std::size_t length = std::min(left, known > 0 ? known : LengthAt(uniform));
      const std::size_t start = random.Below(rows_);
      const std::span<const double> before = totals_.Column(start);
      const std::span<const double> after = totals_.Column(start + length);
      for (std::size_t k = 0; k < own.size(); ++k) own[k] = own[k] + share * after[k] - share * before[k];
      left -= length;
    }
  }
  return means;
}

}  // namespace krillcast
