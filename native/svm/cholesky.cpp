#include "svm/cholesky.h"

#include <algorithm>
#include <array>

#include "runtime/thread_pool.h"

namespace krillcast {

template <class Real>
void BlockedCholesky<Real>::ForEach(std::size_t parts, std::size_t blocks,
                                    const std::function<void(std::size_t)>& run) const {
  // In multiply-adds of floats. A smaller job would end before a helper had woken.
  constexpr std::size_t kWorthSharing = 8'000'000;
  const auto stoppable = [&](std::size_t part) {
    stop_->ThrowIfRequested();
    run(part);
  };
  if (parts * blocks * kBlock * kPanelRows<float> >= kWorthSharing) {
    ThreadPool::ShareOut(parts, stoppable);
  } else {
    for (std::size_t part = 0; part < parts; ++part) stoppable(part);
  }
}

template <class Real>
void BlockedCholesky<Real>::Substitute(std::size_t panel, std::size_t first, Real* strip) const {
  Real* block = strip + (panel - first) * kBlock;
  kernels_->add_products({Strip(panel) + first * kBlock, kSide, kSide, strip, (panel - first) * kSide}, -1, block);
  kernels_->solve_forward(Strip(panel) + panel * kBlock, block);
}

template <class Real>
bool BlockedCholesky<Real>::Factor(std::span<const double> ridge) {
  if (panels_ == 0) return true;
  Real* last = Strip(panels_ - 1);
  const std::size_t filled = rows_ - (panels_ - 1) * kSide;
  for (std::size_t line = 0; line < size(); ++line) {
    std::fill(last + line * kSide + (line < rows_ ? filled : 0), last + (line + 1) * kSide, 0);
  }
  for (std::size_t panel = 0; panel < panels_; ++panel) {
    Real* own = Strip(panel);
    Real* diagonal = own + panel * kBlock;
    std::array<Real, kSide> least{};
    for (std::size_t i = 0, row = panel * kSide; i < kSide; ++i, ++row) {
      const auto added = static_cast<Real>(row < rows_ ? ridge[row] : 1);
      diagonal[i * kSide + i] += added;
      least[i] = added / 2;
    }
    kernels_->add_products({own, kSide, kSide, own, panel * kSide}, -1, diagonal);
    if (!kernels_->factor(diagonal, least.data())) return false;
    ForEach(panels_ - panel - 1, panel + 1, [&](std::size_t below) { Substitute(panel, 0, Strip(panel + 1 + below)); });
  }
  return true;
}

template <class Real>
void BlockedCholesky<Real>::Solve(Real* strip) const {
  stop_->ThrowIfRequested();
  for (std::size_t panel = 0; panel < panels_; ++panel) Substitute(panel, 0, strip);
  for (std::size_t panel = panels_; panel-- > 0;) {
    Real* block = strip + panel * kBlock;
    kernels_->solve_backward(Strip(panel) + panel * kBlock, block);
    kernels_->add_transposed_products({Strip(panel), 1, panel * kSide, block, kSide}, -1, strip);
  }
}

template <class Real>
void BlockedCholesky<Real>::InverseRoot(std::size_t first, Real* strip) const {
  std::fill_n(strip, (panels_ - first) * kBlock, 0);
  for (std::size_t i = 0; i < kSide; ++i) strip[i * kSide + i] = 1;
  for (std::size_t panel = first; panel < panels_; ++panel) Substitute(panel, first, strip);
}

template class BlockedCholesky<float>;
template class BlockedCholesky<double>;

}  // namespace krillcast
