#pragma once
#include <algorithm>
#include <cstddef>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "paths/local.h"
#include "runtime/stop_flag.h"
#include "runtime/thread_pool.h"

namespace krillcast::paths {

// The histories of many series, which must outlive it.
class Batch {
 public:
  Batch(std::span<const Series> all, const StopFlag& stop) {
    std::vector<KnownEffects> effects(all.size());
    ThreadPool::ShareOut(all.size(), [&](std::size_t i) {
      const StopScope scope(stop);
      effects[i] = FitKnownEffects(all[i]);
    });
    histories_.reserve(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) histories_.emplace_back(all[i], std::move(effects[i]));
  }

  [[nodiscard]] std::size_t IndexOf(const History* history) const {
    return static_cast<std::size_t>(history - histories_.data());
  }

  // The sets that can share a pool. A series with no value is in none.
  [[nodiscard]] std::vector<std::vector<const History*>> Kinds() const {
    std::map<std::size_t, std::vector<const History*>> by_lags;
    for (const History& history : histories_) {
      if (history.start() < history.rows()) by_lags[LagsOf(history.series())].push_back(&history);
    }
    std::vector<std::vector<const History*>> kinds;
    kinds.reserve(by_lags.size());
    for (auto& [lags, kind] : by_lags) kinds.push_back(std::move(kind));
    return kinds;
  }

 private:
  std::vector<History> histories_;
};

}  // namespace krillcast::paths
