#include "runtime/bootstrap.h"

#include <algorithm>
#include <cmath>

#include "runtime/algebra.h"
#include "runtime/random.h"

namespace krillcast {

StationaryBootstrap::StationaryBootstrap(const Matrix& values, double mean_block)
    : totals_(values.columns(), 2 * values.rows() + 1), rows_(values.rows()), mean_block_(mean_block) {
  Require(rows_ > 0 && mean_block >= 1, "a bootstrap needs rows and blocks of at least one");
  for (std::size_t t = 0; t < 2 * rows_; ++t) {
    for (std::size_t k = 0; k < values.columns(); ++k) totals_(k, t + 1) = totals_(k, t) + values(t % rows_, k);
  }
}

std::vector<double> StationaryBootstrap::Means(std::size_t draws, std::uint64_t seed, const StopFlag& stop) const {
  RandomStream random(seed);
  const double share = 1 / static_cast<double>(rows_);
  const double log_going_on = std::log1p(-1 / mean_block_);
  std::vector<double> means(draws * totals_.rows());
  for (std::size_t draw = 0; draw < draws; ++draw) {
    stop.ThrowIfRequested();
    const std::span<double> own = std::span(means).subspan(draw * totals_.rows(), totals_.rows());
    for (std::size_t left = rows_; left > 0;) {
      const double wanted = 1 + std::floor(std::log1p(-random.Uniform()) / log_going_on);
      const auto length = static_cast<std::size_t>(std::min(static_cast<double>(left), wanted));
      const std::size_t start = random.Below(rows_);
      AddScaled(share, totals_.Column(start + length), own);
      AddScaled(-share, totals_.Column(start), own);
      left -= length;
    }
  }
  return means;
}

}  // namespace krillcast
