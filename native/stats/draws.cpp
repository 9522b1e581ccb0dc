#include "stats/draws.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "runtime/matrix.h"
#include "runtime/require.h"

namespace krillcast {

CentredLosses CentreLosses(std::span<const std::vector<double>> losses, double mean_block) {
  Require(!losses.empty(), "a bootstrap needs models");
  Matrix deviations(losses[0].size(), losses.size());
  std::vector<double> means;
  for (const std::vector<double>& own : losses) {
    Require(own.size() == deviations.rows(), "every model needs a loss on every row");
    const double mean = std::accumulate(own.begin(), own.end(), 0.0) / static_cast<double>(own.size());
    std::ranges::transform(own, deviations.Column(means.size()).begin(), [mean](double loss) { return loss - mean; });
    means.push_back(mean);
  }
  return {std::move(means), StationaryBootstrap(deviations, mean_block)};
}

}  // namespace krillcast
