#include <stdexcept>

#include "stats/overfitting.h"
#include "support.h"
#include "trading/positions.h"

namespace krillcast {

TEST_CASE("positions are scored as by hand, and a delay past the rows leaves the account flat") {
  TradingTerms terms{.returns = {0.1, -0.2, 0.3},
                     .side_costs = {0.01, 0.01, 0.01},
                     .sizes = {1, 1, 1},
                     .leverage = 1,
                     .cap = 9,
                     .rebalance_every = 1,
                     .horizon = 1};
  // The first earns 0.09, 0.18 and -0.01. The second is wiped out on its second row.
  const std::vector<double> wanted{1, -1, 0, 0, 5, 5};
  const TradingScores scores = ScorePositions(wanted, terms, 16);
  CHECK(scores.means[0] == doctest::Approx(0.26 / 3));
  CHECK(scores.downsides[0] == doctest::Approx(0.01 / std::sqrt(3.0)));
  CHECK(std::isnan(scores.means[1]));

  terms.delay = terms.horizon = terms.rebalance_every = 7;
  CHECK(ScorePositions(wanted, terms, 16).means == std::vector{0.0, 0.0});
  CHECK_THROWS_AS(ScorePositions(std::vector{1.0}, terms, 16), std::invalid_argument);
}

TEST_CASE("of two strategies that each win one block, the chosen one always ranks last") {
  std::vector<double> sums;
  AppendBlockSums(std::vector{1.0, 2.0, -1.0, -2.0}, 2, sums);
  AppendBlockSums(std::vector{-1.0, -2.0, 1.0, 2.0}, 2, sums);
  const Overfitting found = CrossValidateSymmetrically(sums, 2, StopFlag());
  CHECK(found.logits == std::vector{std::log(0.5), std::log(0.5)});
  CHECK(found.losses == 2);
  CHECK_THROWS_AS(CrossValidateSymmetrically(sums, 26, StopFlag()), std::invalid_argument);
}

}  // namespace krillcast
