#include "ensemble/members.h"

#include <cmath>
#include <limits>

#include "runtime/require.h"

namespace krillcast {

std::vector<std::size_t> PickMembers(const std::vector<std::vector<double>>& contenders, const ScoredRows& rows,
                                     std::size_t size, const StopFlag& stop) {
  RequireSound(rows);
  Require(!contenders.empty(), "an ensemble needs a contender");
  std::vector<double> mean(rows.outputs * rows.actual.size());
  std::vector<double> joined(mean.size());
  std::vector<std::size_t> counts(contenders.size());
  for (std::size_t picks = 1; picks <= size; ++picks) {
    const auto join = [&, share = 1 / static_cast<double>(picks)](const std::vector<double>& added) {
      Require(added.size() == mean.size(), "every contender needs a prediction for each row");
      for (std::size_t i = 0; i < mean.size(); ++i) joined[i] = mean[i] + (added[i] - mean[i]) * share;
    };
    std::size_t best = 0;
    double least = std::numeric_limits<double>::quiet_NaN();
    for (std::size_t place = 0; place < contenders.size(); ++place) {
      stop.ThrowIfRequested();
      join(contenders[place]);
      const double loss = LossOf(rows, joined);
      if (loss < least || (std::isnan(least) && !std::isnan(loss))) {
        best = place;
        least = loss;
      }
    }
    join(contenders[best]);
    mean.swap(joined);
    ++counts[best];
  }
  return counts;
}

}  // namespace krillcast
