#include "stats/confidence_set.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "runtime/algebra.h"
#include "runtime/aligned.h"
#include "runtime/bootstrap.h"
#include "runtime/require.h"
#include "runtime/thread_pool.h"
#include "svm/kernel_space.h"

namespace krillcast {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();

// By share. A model has a row, and a draw a column, which holds the means of the resample less those of the sample.
using Draws = std::vector<Matrix>;

// The worst model goes, and the hypothesis that all those left are equally good is tested.
struct Step {
  std::size_t worst{};
  double statistic = -kEndless;
  std::vector<double> errors;  // By model. For the max statistic only.
};

void Consider(std::size_t model, double gap, double error, Step& step) {
  if (gap != 0 && gap / error > step.statistic) std::tie(step.worst, step.statistic) = std::pair(model, gap / error);
}

double MeanOver(std::span<const std::size_t> models, std::span<const double> values) {
  double sum = 0;
  for (const std::size_t model : models) sum += values[model];
  return sum / static_cast<double>(models.size());
}

// The sums over the draws of the products of these models' distances from their average.
Matrix CentredProducts(const Draws& draws, std::span<const std::size_t> models, const Kernels& kernels,
                       const StopFlag& stop) {
  const std::size_t stride = StrideFor<double>(models.size());
  const Scratch<double> part(RoundUp(models.size(), kRowBlock<double>) * stride + kRowBlock<double>);
  Matrix products(models.size(), models.size());
  for (const Matrix& share : draws) {
    Matrix centred(models.size(), share.columns());
    KernelFunction linear{KernelType::kLinear, 1, 1, 0, {}};
    for (std::size_t draw = 0; draw < share.columns(); ++draw) {
      const double average = MeanOver(models, share.Column(draw));
      for (std::size_t i = 0; i < models.size(); ++i) centred(i, draw) = share(models[i], draw) - average;
      linear.features.push_back(draw);
    }
    KernelSpace<double>(linear, centred, {}, kernels, stop).Gram(part.data(), stride);
    for (std::size_t i = 0; i < models.size(); ++i)
      AddScaled(1, {part.data() + i * stride, models.size()}, products.Column(i));
  }
  return products;
}

// Each variance follows from the products, in a time that does not grow with the draws. It returns early once the
// models left are so close together that the products have too few digits for them.
void EliminateByMax(const Matrix& products, std::span<const double> means, std::vector<std::size_t>& left,
                    std::vector<Step>& steps) {
  std::vector<std::size_t> places(left.size());
  std::iota(places.begin(), places.end(), 0);
  std::vector<double> sums = Multiply(products, std::vector<double>(left.size(), 1));
  for (double first_spread = 0; left.size() > 1;) {
    const double mean = MeanOver(left, means);
    const double common = MeanOver(places, sums);
    Step step{left[0], -kEndless, std::vector<double>(means.size())};
    double spread = 0;
    for (std::size_t i = 0; i < left.size(); ++i) {
      const std::size_t place = places[i];
      const double variance = products(place, place) - (2 * sums[place] - common) / static_cast<double>(left.size());
      spread += variance;
      step.errors[left[i]] = std::sqrt(std::max(0.0, variance));
      Consider(left[i], means[left[i]] - mean, step.errors[left[i]], step);
    }
    if (places.size() == sums.size()) {
      first_spread = spread;
    } else if (spread < 1e-6 * first_spread) {
      return;
    }
    const auto gone = std::ranges::find(left, step.worst) - left.begin();
    AddScaled(-1, products.Column(*(places.begin() + gone)), sums);
    places.erase(places.begin() + gone);
    left.erase(left.begin() + gone);
    steps.push_back(std::move(step));
  }
}

// Adds 1 for each step whose statistic some model left exceeds in this draw. `order` is that of their going. Few
// models come near in any of a run of steps, so those are picked out first, by `floors`.
void CountByMax(std::span<const double> draw, std::span<const Step> steps, std::span<const std::size_t> order,
                const Matrix& floors, std::size_t run, std::span<double> counts) {
  std::vector<double> averages(order.size());
  double sum = 0;
  for (std::size_t i = order.size(); i-- > 0;) {
    sum += draw[order[i]];
    averages[i] = sum / static_cast<double>(order.size() - i);
  }
  std::vector<std::size_t> near(order.size());
  for (std::size_t first = 0; first < steps.size(); first += run) {
    const std::size_t end = std::min(steps.size(), first + run);
    const double least = std::ranges::min(std::span(averages).subspan(first, end - first));
    std::size_t count = 0;
    for (std::size_t i = order.size(); i-- > first;) {
      near[count] = i;
      count += std::size_t{draw[order[i]] - least > floors(i, first / run)};
    }
    for (std::size_t step = first; step < end; ++step) {
      const auto exceeds = [&](std::size_t i) {
        const double error = steps[step].errors[order[i]];
        return i >= step && error > 0 && draw[order[i]] - averages[step] > steps[step].statistic * error;
      };
      counts[step] += static_cast<double>(std::ranges::any_of(std::span(near).first(count), exceeds));
    }
  }
}

// Each step with the number of draws that exceed its statistic.
struct Elimination {
  std::vector<Step> steps;
  std::vector<double> counts;
};

template <class Count>
std::vector<double> CountOver(const Draws& draws, std::size_t steps, const StopFlag& stop, Count count) {
  Matrix counts(steps, draws.size());
  ThreadPool::ShareOut(draws.size(), [&](std::size_t share) {
    for (std::size_t draw = 0; draw < draws[share].columns(); ++draw) {
      stop.ThrowIfRequested();
      count(draws[share].Column(draw), counts.Column(share));
    }
  });
  return Multiply(counts, std::vector<double>(draws.size(), 1));
}

std::vector<std::size_t> OrderOfGoing(std::span<const Step> steps, std::size_t last) {
  std::vector<std::size_t> order;
  for (const Step& step : steps) order.push_back(step.worst);
  order.push_back(last);
  return order;
}

Elimination ByMax(const Draws& draws, std::span<const double> means, std::vector<std::size_t> left,
                  const Kernels& kernels, const StopFlag& stop) {
  constexpr std::size_t kRun = 32;
  std::vector<Step> steps;
  while (left.size() > 1) EliminateByMax(CentredProducts(draws, left, kernels, stop), means, left, steps);
  const std::vector<std::size_t> order = OrderOfGoing(steps, left[0]);
  Matrix floors(order.size(), RoundUp(steps.size(), kRun) / kRun);
  for (std::size_t step = 0; step < steps.size(); ++step) {
    if (step % kRun == 0) std::ranges::fill(floors.Column(step / kRun), kEndless);
    for (std::size_t i = step; i < order.size(); ++i) {
      floors(i, step / kRun) = std::min(floors(i, step / kRun), steps[step].statistic * steps[step].errors[order[i]]);
    }
  }
  std::vector<double> counts = CountOver(
      draws, steps.size(), stop, [&](auto draw, auto own) { CountByMax(draw, steps, order, floors, kRun, own); });
  return {std::move(steps), std::move(counts)};
}

// Of the difference of each pair.
Matrix PairErrors(const Draws& draws, std::span<const std::size_t> left, const StopFlag& stop) {
  Matrix errors(draws[0].rows(), draws[0].rows());
  for (const std::size_t a : left) {
    stop.ThrowIfRequested();
    for (const Matrix& share : draws) {
      for (std::size_t draw = 0; draw < share.columns(); ++draw) {
        for (const std::size_t b : left) errors(b, a) += std::pow(share(a, draw) - share(b, draw), 2);
      }
    }
    for (double& error : errors.Column(a)) error = std::sqrt(error);
  }
  return errors;
}

Elimination ByRange(const Draws& draws, std::span<const double> means, std::vector<std::size_t> left,
                    const StopFlag& stop) {
  const Matrix errors = PairErrors(draws, left, stop);
  std::vector<Step> steps;
  while (left.size() > 1) {
    Step step{left[0], -kEndless, {}};
    for (const std::size_t a : left) {
      for (const std::size_t b : left) Consider(a, means[a] - means[b], errors(b, a), step);
    }
    std::erase(left, step.worst);
    steps.push_back(step);
  }
  const std::vector<std::size_t> order = OrderOfGoing(steps, left[0]);
  std::vector<double> counts = CountOver(draws, steps.size(), stop, [&](auto draw, auto own) {
    double largest = -kEndless;
    for (std::size_t step = steps.size(); step-- > 0;) {
      for (const std::size_t other : std::span(order).subspan(step + 1)) {
        const double error = errors(other, order[step]);
        if (error > 0) largest = std::max(largest, std::abs(draw[order[step]] - draw[other]) / error);
      }
      own[step] += static_cast<double>(largest > steps[step].statistic);
    }
  });
  return {std::move(steps), std::move(counts)};
}

// For each model, the first one with the same losses.
std::vector<std::size_t> FirstTwins(std::span<const std::vector<double>> losses) {
  std::vector<std::size_t> twins;
  for (const std::vector<double>& own : losses) {
    const auto earlier = losses.first(twins.size());
    twins.push_back(static_cast<std::size_t>(std::ranges::find(earlier, own) - earlier.begin()));
  }
  return twins;
}

}  // namespace

std::vector<double> ConfidenceSet(std::span<const std::vector<double>> losses, const ConfidenceSetOptions& options,
                                  const Kernels& kernels, const StopFlag& stop) {
  Require(!losses.empty() && !options.shares.empty(), "a confidence set needs models and draws");
  const CentredLosses centred = CentreLosses(losses, options.mean_block);
  const std::vector<double>& means = centred.means;
  Draws draws(options.shares.size());
  ThreadPool::ShareOut(draws.size(), [&](std::size_t share) {
    const auto [count, seed] = options.shares[share];
    draws[share] = Matrix(losses.size(), centred.bootstrap.Means(count, seed, stop));
  });
  double all_draws = 0;
  for (const Matrix& share : draws) all_draws += static_cast<double>(share.columns());

  // Twins stand or fall together.
  const std::vector<std::size_t> twins = FirstTwins(losses);
  std::vector<std::size_t> distinct;
  for (std::size_t model = 0; model < twins.size(); ++model) {
    if (twins[model] == model) distinct.push_back(model);
  }
  const auto [steps, counts] =
      options.by_range ? ByRange(draws, means, distinct, stop) : ByMax(draws, means, distinct, kernels, stop);
  std::vector<double> p_values(losses.size(), 1);
  double highest = 0;
  for (std::size_t step = 0; step < steps.size(); ++step) {
    highest = std::max(highest, steps[step].statistic > 0 ? counts[step] / all_draws : 1);
    p_values[steps[step].worst] = highest;
  }
  for (std::size_t model = 0; model < twins.size(); ++model) p_values[model] = p_values[twins[model]];
  return p_values;
}

}  // namespace krillcast
