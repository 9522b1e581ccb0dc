#include "svm/smo.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "simd/dispatch.h"

namespace krillcast {
namespace {

constexpr std::size_t kMaxGroups = 2;
constexpr std::uint64_t kStopCheckPeriod = 1024;
// A refresh costs about as much as one iteration per ten rows.
constexpr std::uint64_t kIterationsPerRowBetweenRefreshes = 10;

// Lands exactly on `limit` when only rounding would be left, so that a bound variable is known as one.
double MoveToward(double value, double limit, double step) {
  const double room = std::abs(limit - value);
  return room - step <= 1e-12 * room ? limit : value + std::copysign(step, limit - value);
}

// All groups share one vector of residuals, targets - K b: the gain of raising a row's coefficient.
template <class Real>
class Smo {
 public:
  Smo(Dual dual, const GramMatrix<Real>& gram, const Kernels& kernels)
      : dual_(std::move(dual)), gram_(&gram), kernels_(&SolverKernelsOf<Real>(kernels)), residuals_(gram.side) {
    for (std::size_t group = 0; group < dual_.groups.size(); ++group) {
      raise_[group].assign(gram.side, -kInfinity);
      lower_[group].assign(gram.side, kInfinity);
      masks_[group] = {raise_[group].data(), lower_[group].data()};
      for (std::size_t row = 0; row < Rows(); ++row) SetValue(group, row, dual_.groups[group].values[row]);
    }
  }

  Solution Solve(const SvmSettings& settings, const StopFlag& stop) {
    std::uint64_t iterations = 0;
    // Updated residuals drift, so every verdict is passed on fresh ones.
    for (bool moved = true; moved;) {
      RefreshResiduals();
      const std::uint64_t before = iterations;
      const std::uint64_t limit =
          std::min(settings.max_iterations, iterations + kIterationsPerRowBetweenRefreshes * Rows());
      while (iterations < limit && Violation(WorstGroup()) >= settings.tolerance && Step(WorstGroup())) {
        if (++iterations % kStopCheckPeriod == 0) stop.ThrowIfRequested();
      }
      moved = iterations > before;
    }
    const bool converged = Violation(WorstGroup()) < settings.tolerance;
    return {MakeExpansion(), iterations, converged ? FitStatus::kConverged : FitStatus::kUnconverged};
  }

 private:
  static constexpr Real kInfinity = std::numeric_limits<Real>::infinity();

  [[nodiscard]] std::size_t Rows() const { return dual_.targets.size(); }
  [[nodiscard]] const Real* KernelRow(std::size_t row) const { return &gram_->values[row * gram_->side]; }

  [[nodiscard]] double Coefficient(std::size_t row) const {
    double sum = 0;
    for (const VariableGroup& group : dual_.groups) sum += group.values[row];
    return sum;
  }

  [[nodiscard]] double Violation(std::size_t group) const {
    return static_cast<double>(extremes_[group].highest) - extremes_[group].lowest;
  }

  [[nodiscard]] std::size_t WorstGroup() const {
    return dual_.groups.size() > 1 && Violation(1) > Violation(0) ? 1 : 0;
  }

  void SetValue(std::size_t group, std::size_t row, double value) {
    VariableGroup& variables = dual_.groups[group];
    const auto epsilon = static_cast<Real>(dual_.epsilon);
    const Real raise = value < 0 ? epsilon : -epsilon;
    const Real lower = value > 0 ? -epsilon : epsilon;
    variables.values[row] = value;
    raise_[group][row] = value < variables.upper[row] ? raise : -kInfinity;
    lower_[group][row] = value > variables.lower[row] ? lower : kInfinity;
  }

  void UpdateResiduals(std::size_t raised, std::size_t lowered, double step) {
    kernels_->update({residuals_.data(), KernelRow(raised), KernelRow(lowered), static_cast<Real>(step), gram_->side},
                     masks_.data(), dual_.groups.size(), extremes_.data());
  }

  void RefreshResiduals() {
    exact_residuals_.assign(gram_->side, 0);
    std::ranges::copy(dual_.targets, exact_residuals_.begin());
    for (std::size_t row = 0; row < Rows(); ++row) {
      const double coefficient = Coefficient(row);
      if (coefficient != 0) kernels_->accumulate(KernelRow(row), -coefficient, gram_->side, exact_residuals_.data());
    }
    std::ranges::transform(exact_residuals_, residuals_.begin(), [](double exact) { return static_cast<Real>(exact); });
    UpdateResiduals(0, 0, 0);
  }

  // Moves weight from one row to another. False when rounding leaves no move to make.
  bool Step(std::size_t group) {
    const Real highest = extremes_[group].highest;
    const std::size_t up = extremes_[group].highest_row;
    const AlignedVector<Real>& diagonal = gram_->diagonal;
    const std::size_t down = kernels_->partner(
        {residuals_.data(), lower_[group].data(), KernelRow(up), diagonal.data(), highest, diagonal[up], gram_->side});
    if (down >= Rows()) return false;

    const VariableGroup& variables = dual_.groups[group];
    const double up_value = variables.values[up];
    const double down_value = variables.values[down];
    // The epsilon term bends the objective at zero, so a step ends there.
    const double up_limit = up_value < 0 ? 0 : variables.upper[up];
    const double down_limit = down_value > 0 ? 0 : variables.lower[down];
    const double gap = static_cast<double>(highest) - (residuals_[down] + lower_[group][down]);
    const double curvature = static_cast<double>(diagonal[up]) + diagonal[down] - 2.0 * KernelRow(up)[down];
    const double step =
        std::min({gap / std::max(curvature, kLeastCurvature), up_limit - up_value, down_value - down_limit});

    SetValue(group, up, MoveToward(up_value, up_limit, step));
    SetValue(group, down, MoveToward(down_value, down_limit, step));
    if (variables.values[up] == up_value && variables.values[down] == down_value) return false;
    UpdateResiduals(up, down, step);
    return true;
  }

  // As libsvm: the mean over free variables, else the middle of the interval that is optimal.
  [[nodiscard]] double Intercept(std::size_t group) const {
    double sum = 0;
    double free = 0;
    for (std::size_t row = 0; row < Rows(); ++row) {
      if (raise_[group][row] != lower_[group][row] || dual_.groups[group].values[row] == 0) continue;
      sum += exact_residuals_[row] + raise_[group][row];
      ++free;
    }
    if (free > 0) return sum / free;
    const Extremes<Real>& ends = extremes_[group];
    if (std::isinf(ends.highest)) return ends.lowest;
    if (std::isinf(ends.lowest)) return ends.highest;
    return (static_cast<double>(ends.highest) + ends.lowest) / 2;
  }

  [[nodiscard]] Expansion MakeExpansion() const {
    Expansion expansion{{}, {}, dual_.target_shift};
    for (std::size_t group = 0; group < dual_.groups.size(); ++group) {
      expansion.intercept += Intercept(group) / static_cast<double>(dual_.groups.size());
    }
    for (std::size_t row = 0; row < Rows(); ++row) {
      if (Coefficient(row) == 0) continue;
      expansion.support_rows.push_back(row);
      expansion.coefficients.push_back(Coefficient(row));
    }
    return expansion;
  }

  Dual dual_;
  const GramMatrix<Real>* gram_;
  const SolverKernels<Real>* kernels_;
  AlignedVector<Real> residuals_;
  AlignedVector<double> exact_residuals_;
  std::array<AlignedVector<Real>, kMaxGroups> raise_;
  std::array<AlignedVector<Real>, kMaxGroups> lower_;
  std::array<BoundMasks<Real>, kMaxGroups> masks_{};
  std::array<Extremes<Real>, kMaxGroups> extremes_{};
};

}  // namespace

template <class Real>
Solution SolveDual(Dual dual, const GramMatrix<Real>& gram, const SvmSettings& settings, const Kernels& kernels,
                   const StopFlag& stop) {
  return Smo<Real>(std::move(dual), gram, kernels).Solve(settings, stop);
}

template Solution SolveDual(Dual, const GramMatrix<float>&, const SvmSettings&, const Kernels&, const StopFlag&);
template Solution SolveDual(Dual, const GramMatrix<double>&, const SvmSettings&, const Kernels&, const StopFlag&);

}  // namespace krillcast
