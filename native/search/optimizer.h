#pragma once
#include <cstddef>
#include <span>
#include <vector>

namespace krillcast {

struct SwarmSize {
  std::size_t dimensions{};
  std::size_t population{};
  std::size_t generations{};

  // From 0 to 1, for settings that change as the search goes on.
  [[nodiscard]] double Progress(std::size_t generation) const {
    return generation < generations ? static_cast<double>(generation) / static_cast<double>(generations) : 1;
  }
};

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
