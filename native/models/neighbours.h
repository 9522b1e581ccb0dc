#pragma once
#include "models/learner.h"

namespace krillcast {

// For each row from `first` on, the mean target of the `shape.size` nearest earlier rows. While there are too
// few, the missing ones count as 0, the mean target.
std::vector<double> NearestNeighbours(const LearnerShape& shape, const Examples& examples, std::size_t first);

}  // namespace krillcast
