#pragma once
// Gaussian radial basis networks. The parameters are [centre, log width, output weight] per node, then the bias.
#include "models/learner.h"

namespace krillcast {

// A particle holds a switch, a width and a centre for each of `shape.size` nodes. The output weights come
// from least squares, and the loss charges for every node that is on.
Learned LearnRbfBySwarm(const LearnerShape& shape, const Training& training, const Examples& examples,
                        const StopFlag& stop);

std::vector<double> ApplyRbf(std::size_t inputs, std::span<const double> parameters, const Matrix& x);

}  // namespace krillcast
