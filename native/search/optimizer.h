#pragma once
#include <cstddef>
#include <span>
#include <vector>

namespace krillcast {

// Minimises over the unit cube by asking for points to be scored. It draws all its random numbers in
// Ask(), so the way the points are scored cannot change the search.
class Optimizer {
 public:
  Optimizer() = default;
  Optimizer(const Optimizer&) = delete;
  Optimizer& operator=(const Optimizer&) = delete;
  virtual ~Optimizer() = default;

  // Any number of points, one after another.
  virtual std::vector<double> Ask() = 0;
  // One loss per point of the last Ask(). NaN ranks last.
  virtual void Tell(std::span<const double> losses) = 0;
  // Generations completed. One may take several rounds of asking and telling.
  [[nodiscard]] virtual std::size_t Generation() const = 0;
};

}  // namespace krillcast
