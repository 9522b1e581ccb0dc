#pragma once
#include <atomic>
#include <stdexcept>

namespace krillcast {

class Stopped : public std::runtime_error {
 public:
  Stopped() : std::runtime_error("the work was stopped") {}
};

// Set by any thread; long loops poll it.
class StopFlag {
 public:
  void Request() { requested_.store(true, std::memory_order_relaxed); }
  void ThrowIfRequested() const {
    if (requested_.load(std::memory_order_relaxed)) throw Stopped();
  }

 private:
  std::atomic<bool> requested_{false};
};

}  // namespace krillcast
