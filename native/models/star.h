#pragma once
#include "models/learner.h"

namespace krillcast {

// Smooth transition autoregression: y = a'(1, x) + b'(1, x) G(x[0]), with G logistic or exponential.
// The parameters are G's steepness and threshold, then a, then b. It is fitted on all rows by least squares,
// and its score is the Bayesian information criterion.
Learned LearnStar(const LearnerShape& shape, const Examples& examples, const StopFlag& stop);

std::vector<double> ApplyStar(const LearnerShape& shape, std::span<const double> parameters, const Matrix& x);

}  // namespace krillcast
