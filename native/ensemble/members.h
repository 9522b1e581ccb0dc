#pragma once
#include <cstddef>
#include <vector>

#include "ensemble/scores.h"
#include "runtime/stop_flag.h"

namespace krillcast {

// Picks `size` times the contender that gives the mean of the picks the least loss, even if it has been picked before
// (Caruana, Niculescu-Mizil, Crew and Ksikes, 2004). That favours contenders whose errors differ. Each contender is its
// out-of-fold predictions. Gives how often each was picked. Of equals the earlier wins, and NaN ranks last.
std::vector<std::size_t> PickMembers(const std::vector<std::vector<double>>& contenders, const ScoredRows& rows,
                                     std::size_t size, const StopFlag& stop);

}  // namespace krillcast
