#pragma once
#include "models/learner.h"

namespace krillcast {

// Evolves formulas by tournament. Each is shifted and scaled by least squares (Keijzer, 2003) and charged for
// its length. Of the generations' winners, the best on the held-out rows is kept.
Learned LearnFormula(const LearnerShape& shape, const Training& training, const Examples& examples,
                     const StopFlag& stop);

}  // namespace krillcast
