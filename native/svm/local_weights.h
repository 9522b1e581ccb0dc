#pragma once
#include <span>
#include <vector>

namespace krillcast {

// Cleveland's tricube weights, (1 - u^3)^3, where u is a distance over the q-th smallest and q is `span` of
// them all, at least 3. If ties leave no weight, the nearest rows share it equally.
std::vector<double> TricubeWeights(std::span<const double> distances, double span);

}  // namespace krillcast
