#include "paths/own_kernels.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "paths/summaries.h"

namespace krillcast::paths {
namespace {

constexpr std::size_t kMostPaths = 600;
constexpr std::size_t kMostSteps = 1500;
constexpr std::size_t kFewestOrigins = 12;
// A longer stretch of rows enters as this many of them, evenly spaced.
constexpr std::size_t kMostSampled = 48;

// What is known at one origin.
class Outlook {
 public:
  Outlook(const OwnPast& past, std::size_t origin)
      : past_(&past),
        values_(std::span(past.tamed()).first(origin)),
        cycle_(past.reading().cycle),
        long_cycle_(past.reading().long_cycle),
        recent_(Mean(values_.last(cycle_))),
        usual_(Mean(values_.last(long_cycle_))) {}

  // Outputs are changes from it.
  [[nodiscard]] double Level() const { return cycle_ == 1 ? recent_ : (recent_ + usual_) / 2; }

  [[nodiscard]] std::vector<double> PathInputs() const {
    const std::size_t origin = values_.size();
    std::vector<double> inputs{3 * (values_.back() - Level()), Level()};
    const std::size_t lags = std::min(std::max<std::size_t>(2 * cycle_, 12), long_cycle_ + cycle_);
    for (std::size_t lag = 1; lag <= lags; lag += (lags + kMostSampled - 1) / kMostSampled) {
      inputs.push_back((values_[origin - lag] - Level()) * (2 * lag <= lags ? 1 : 0.5));
    }
    for (std::size_t step = 0; step < past_->steps(); step += (past_->steps() + kMostSampled - 1) / kMostSampled) {
      if (cycle_ > 1 && step < long_cycle_) inputs.push_back((values_[Before(step, long_cycle_)] - Level()) / 2);
      AddKnown(step, inputs);
    }
    return inputs;
  }

  [[nodiscard]] std::vector<double> StepInputs(std::size_t step) const {
    const std::size_t origin = values_.size();
    double profile = 0;
    const std::size_t cycles = long_cycle_ / cycle_;
    for (std::size_t back = 0; back < cycles; ++back) profile += values_[Before(step, cycle_) - back * cycle_];
    std::vector<double> inputs{values_[Before(step, cycle_)] - Level(),
                               (values_[Before(step, long_cycle_)] - Level()) / 2,
                               2 * (profile / Real(cycles) - usual_),
                               2 * (values_.back() - Level()) * std::pow(0.8, Real(step)),
                               Level(),
                               recent_ - usual_,
                               2 * Real(step) / Real(past_->steps())};
    AddKnown(step, inputs);
    for (const std::vector<double>& input : past_->known()) {
      inputs.push_back(Mean(std::span(input).subspan(origin, past_->steps())) / 2);
    }
    return inputs;
  }

 private:
  // The latest known row at the step's place in a cycle of this length.
  [[nodiscard]] std::size_t Before(std::size_t step, std::size_t length) const {
    return values_.size() - length + step % length;
  }

  void AddKnown(std::size_t step, std::vector<double>& inputs) const {
    for (const std::vector<double>& input : past_->known()) {
      const double value = input[values_.size() + step];
      inputs.insert(inputs.end(),
                    {value, value - input[Before(step, cycle_)], (value - input[Before(step, long_cycle_)]) / 2});
    }
  }

  const OwnPast* past_;
  std::span<const double> values_;
  std::size_t cycle_;
  std::size_t long_cycle_;
  double recent_;
  double usual_;
};

void AddInputs(KernelRows kind, const Outlook& outlook, std::size_t steps, Rows& inputs) {
  if (kind == KernelRows::kPaths) inputs.push_back(outlook.PathInputs());
  for (std::size_t step = 0; kind == KernelRows::kSteps && step < steps; ++step)
    inputs.push_back(outlook.StepInputs(step));
}

}  // namespace

std::shared_ptr<const Predictor> FitOwnKernel(KernelRows kind, const OwnPast& past, std::size_t end, std::size_t stride,
                                              double penalty, const Machine& machine) {
  const std::size_t steps = past.steps();
  const std::size_t most = kind == KernelRows::kPaths ? kMostPaths : kMostSteps / steps;
  Rows inputs;
  std::vector<double> changes;
  std::size_t origins = 0;
  for (std::size_t back = (steps + stride - 1) / stride * stride; origins < most && back + past.FirstOrigin() <= end;
       back += stride, ++origins) {
    const Outlook outlook(past, end - back);
    AddInputs(kind, outlook, steps, inputs);
    for (std::size_t step = 0; step < steps; ++step)
      changes.push_back(past.tamed()[end - back + step] - outlook.Level());
  }
  if (origins < kFewestOrigins) return nullptr;
  const Matrix y = Matrix::FromRowMajor(changes, kind == KernelRows::kPaths ? steps : 1);
  return std::make_shared<Predictor>(FitKernel(MatrixOf(inputs), y, penalty, false, machine).expansion, machine.kernels,
                                     Precision::kFloat);
}

Rows RunOwnKernel(KernelRows kind, const Predictor& kernel, const OwnPast& past, std::span<const std::size_t> origins,
                  const StopFlag& stop) {
  const std::size_t steps = past.steps();
  Rows inputs;
  Rows paths;
  for (const std::size_t origin : origins) {
    const Outlook outlook(past, origin);
    AddInputs(kind, outlook, steps, inputs);
    paths.emplace_back(steps, outlook.Level());
  }
  Require(inputs.front().size() == kernel.expansion().rows.columns(), "a kernel must read the series' inputs");
  const Matrix changes = kernel.PredictAll(MatrixOf(inputs), stop);
  Require(changes.rows() * changes.columns() == origins.size() * steps, "a kernel must have an output for each step");
  for (std::size_t i = 0; i < origins.size(); ++i) {
    for (std::size_t step = 0; step < steps; ++step) {
      const double change = kind == KernelRows::kPaths ? changes(i, step) : changes(i * steps + step, 0);
      paths[i][step] = past.Untamed(paths[i][step] + std::clamp(change, -5.0, 5.0));
    }
  }
  return paths;
}

}  // namespace krillcast::paths
