#pragma once
// The three ways in which the USD/CAD paper trains a radial basis network of `shape.size` nodes.
#include "models/learner.h"

namespace krillcast {

// Back-propagation, from random centres or from those of adaptive k-means.
Learned LearnRbfByGradient(const LearnerShape& shape, const Training& training, const Examples& examples,
                           const StopFlag& stop);

// A real-coded GA over centres and output weights, with a fixed width. Of the generations' winners, the best on
// the held-out rows is kept.
Learned LearnRbfByGa(const LearnerShape& shape, const Training& training, const Examples& examples,
                     const StopFlag& stop);

}  // namespace krillcast
