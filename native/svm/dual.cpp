#include "svm/dual.h"

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>

namespace krillcast {
namespace {

// Row i may move within [below, above] times its own cost.
VariableGroup Box(std::span<const double> costs, double below, double above) {
  VariableGroup group{{}, {}, std::vector<double>(costs.size())};
  for (const double cost : costs) {
    group.lower.push_back(below * cost);
    group.upper.push_back(above * cost);
  }
  return group;
}

// Fills the rows' boxes in the given order until `total` is spent.
void Fill(std::span<const std::size_t> order, std::span<const double> costs, double total, double sign,
          std::span<double> values) {
  // A crumb left by rounding would count as a free support vector and pin the intercept.
  const double crumb = 1e-13 * total;
  for (const std::size_t row : order) {
    if (total <= crumb) return;
    const double share = total + crumb >= costs[row] ? costs[row] : total;
    values[row] = sign * share;
    total -= share;
  }
}

// Gives alpha to the largest targets and alpha* to the smallest, where most of it ends up.
std::vector<VariableGroup> NuGroups(std::span<const double> costs, std::span<const double> targets, double nu) {
  std::vector<std::size_t> order(targets.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [targets](std::size_t row) { return std::pair(targets[row], row); });
  const double total = nu * std::accumulate(costs.begin(), costs.end(), 0.0) / 2;
  std::vector<VariableGroup> groups{Box(costs, 0, 1), Box(costs, -1, 0)};
  Fill(order, costs, total, -1, groups[1].values);
  std::ranges::reverse(order);
  Fill(order, costs, total, 1, groups[0].values);
  return groups;
}

}  // namespace

Dual MakeDual(const Samples& samples, const SvmSettings& settings) {
  std::vector<double> costs = samples.weights;
  for (double& cost : costs) cost *= settings.c;

  Dual dual{{}, samples.y};
  if (settings.type == SvmType::kClassifier) {
    VariableGroup& group = dual.groups.emplace_back(Box(costs, -1, 1));
    for (std::size_t row = 0; row < costs.size(); ++row) (samples.y[row] > 0 ? group.lower : group.upper)[row] = 0;
    return dual;
  }
  dual.target_shift = std::accumulate(samples.y.begin(), samples.y.end(), 0.0) / static_cast<double>(costs.size());
  for (double& target : dual.targets) target -= dual.target_shift;
  if (settings.type == SvmType::kNuSvr) {
    dual.groups = NuGroups(costs, dual.targets, settings.nu);
  } else {
    dual.groups = {Box(costs, -1, 1)};
    dual.epsilon = settings.epsilon;
  }
  return dual;
}

}  // namespace krillcast
