#pragma once
#include <stdexcept>

namespace krillcast {

// Guards memory safety. The checks that users read, with places and remedies, are in lib.
inline void Require(bool condition, const char* requirement) {
  if (!condition) throw std::invalid_argument(requirement);
}

}  // namespace krillcast
