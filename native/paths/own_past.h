#pragma once
// The members that a long series fits to its own past: a seasonal autoregression and two least-squares SVRs.
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "paths/kernel_fit.h"
#include "paths/local.h"

namespace krillcast::paths {

// How a series is read, which its fit settles.
struct Reading {
  std::size_t cycle{};       // The shortest season that it has seen often, or 1.
  std::size_t long_cycle{};  // The longest such season, or some cycles.
  double centre{};
  double size{};
};

// A history as these members read it: centred and scaled, with each absent row as it was a cycle before.
class OwnPast {
 public:
  OwnPast(const History& history, const Reading& reading, std::size_t steps);

  [[nodiscard]] const History& history() const { return *history_; }
  [[nodiscard]] const Reading& reading() const { return reading_; }
  [[nodiscard]] std::size_t steps() const { return steps_; }
  // The first origin that has all the rows that a member reads.
  [[nodiscard]] std::size_t FirstOrigin() const;

  // With the known effects out.
  [[nodiscard]] const std::vector<double>& adjusted() const { return adjusted_; }
  // With them in, and spikes tamed.
  [[nodiscard]] const std::vector<double>& tamed() const { return tamed_; }
  [[nodiscard]] double Untamed(double value) const;
  // The inputs that matter, standardised. They go on for the steps after the values.
  [[nodiscard]] const Rows& known() const { return known_; }

 private:
  const History* history_;
  Reading reading_;
  std::size_t steps_;
  std::vector<double> adjusted_;
  std::vector<double> tamed_;
  Rows known_;
};

Reading ReadingOf(const History& history);

// How many rows before an origin a member reads.
std::size_t LookBack(const Reading& reading);

}  // namespace krillcast::paths
