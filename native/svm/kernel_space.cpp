#include "svm/kernel_space.h"

#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "runtime/thread_pool.h"
#include "simd/dense_kernels.h"
#include "simd/dispatch.h"

namespace krillcast {
namespace {

// In multiply-adds. A smaller job would end before a helper had woken.
constexpr std::size_t kWorkWorthSharing = 8'000'000;
constexpr std::size_t kWorkOfExp = 12;
constexpr std::size_t kSupportsBetweenStops = 1024;
constexpr std::size_t kFeaturesOfQueries = 96;

// It gives kernel values the form that Panels describes.
double CommonScale(const KernelFunction& kernel) {
  if (kernel.type == KernelType::kRbf) return std::sqrt(kernel.gamma) * std::sqrt(2 * std::numbers::log2e);
  if (kernel.type == KernelType::kMatern) return std::sqrt(6 * kernel.gamma) * std::numbers::log2e;
  if (kernel.IsRadial()) return kernel.gamma * std::numbers::log2e;
  return kernel.type == KernelType::kPolynomial ? std::sqrt(kernel.gamma) : 1;
}

}  // namespace

template <class Real>
KernelSpace<Real>::KernelSpace(const KernelFunction& kernel, const Matrix& x, std::size_t rows,
                               std::span<const ColumnSummary> summaries, const Kernels& kernels, const StopFlag& stop)
    : kernel_(&kernel),
      x_(&x),
      kernels_(&SolverKernelsOf<Real>(kernels)),
      stop_(&stop),
      centres_(kernel.features.size()),
      rows_of_x_(rows),
      packed_(rows, kernel.features.size()) {
  for (std::size_t f = 0; f < features(); ++f) scales_.push_back(CommonScale(kernel) * kernel.ScaleOf(f));
  if (kernel.IsRadial()) {
    shape_.type = kernel.type;
    // Distances ignore a shift, and centring keeps the digits that the norms would cancel.
    std::ranges::transform(kernel.features, centres_.begin(), [&](std::size_t f) { return summaries[f].mean; });
  } else if (kernel.type == KernelType::kPolynomial) {
    shape_ = {kernel.type, kernel.degree, static_cast<Real>(kernel.coef0)};
  }
  std::iota(rows_of_x_.begin(), rows_of_x_.end(), 0);
  Pack(x, 0, nullptr, packed_);
}

template <class Real>
KernelSpace<Real>::KernelSpace(const KernelSpace& whole, std::span<const std::uint32_t> rows)
    : kernel_(whole.kernel_),
      x_(whole.x_),
      kernels_(whole.kernels_),
      stop_(whole.stop_),
      shape_(whole.shape_),
      scales_(whole.scales_),
      centres_(whole.centres_),
      rows_of_x_(rows.size()),
      packed_(rows.size(), whole.features()) {
  std::ranges::transform(rows, rows_of_x_.begin(), [&](std::size_t row) { return whole.rows_of_x_[row]; });
  Pack(*x_, 0, rows_of_x_.data(), packed_);
}

template <class Real>
void KernelSpace<Real>::Pack(const Matrix& from, std::size_t first, const std::uint32_t* listed,
                             const PackedRows<Real>& to) const {
  constexpr std::size_t kRowsBetweenStops = 32 * kPanelRows<Real>;
  const std::size_t count = to.All().rows;
  std::vector<const double*> columns(features());
  for (std::size_t done = 0; done < count; done += kRowsBetweenStops) {
    stop_->ThrowIfRequested();
    const std::size_t start = listed == nullptr ? first + done : 0;
    std::ranges::transform(kernel_->features, columns.begin(), [&](std::size_t f) { return &from.Column(f)[start]; });
    kernels_->pack({columns.data(), centres_.data(), scales_.data(), listed == nullptr ? nullptr : listed + done,
                    std::min(kRowsBetweenStops, count - done), features()},
                   to.Values(done), to.HalfNorms(done));
  }
}

template <class Real>
void KernelSpace<Real>::ForEachPart(std::size_t parts, std::size_t values,
                                    const std::function<void(std::size_t)>& run) const {
  const auto stoppable = [&](std::size_t part) {
    stop_->ThrowIfRequested();
    run(part);
  };
  if (values * (features() + kWorkOfExp) >= kWorkWorthSharing) {
    ThreadPool::ShareOut(parts, stoppable);
  } else {
    for (std::size_t part = 0; part < parts; ++part) stoppable(part);
  }
}

template <class Real>
void KernelSpace<Real>::Gram(Real* out, std::size_t stride) const {
  const Panels<Real> panels = packed_.All();
  ForEachPart(RoundUp(panels.rows, kPanelRows<Real>) / kPanelRows<Real>, panels.rows * panels.rows / 2,
              [&](std::size_t panel) { kernels_->gram(panels, shape_, panel, out, stride); });
}

template <class Real>
void KernelSpace<Real>::Rows(std::span<const std::uint32_t> rows, std::size_t first, std::size_t count,
                             Real* const* out) const {
  stop_->ThrowIfRequested();
  kernels_->rows({packed_.All(), rows.data(), rows.size()}, packed_.Slice(first, count), shape_, out);
}

template <class Real>
std::vector<double> KernelSpace<Real>::Predict(const Expansion& expansion, const Matrix& queries, std::size_t first,
                                               std::size_t count) const {
  // The queries of a part stay in the nearest cache while the supports go by.
  const std::size_t part_rows = std::max<std::size_t>(1, kFeaturesOfQueries / features()) * kPanelRows<Real>;
  const std::size_t supports = expansion.coefficients.size();
  std::vector<double> sums(RoundUp(count, kPanelRows<Real>), expansion.intercept);
  ForEachPart(RoundUp(count, part_rows) / part_rows, count * supports, [&](std::size_t part) {
    const PackedRows<Real> packed(std::min(part_rows, count - part * part_rows), features());
    Pack(queries, first + part * part_rows, nullptr, packed);
    for (std::size_t done = 0; done < supports; done += kSupportsBetweenStops) {
      stop_->ThrowIfRequested();
      kernels_->expand({packed_.All(), &expansion.support_rows[done], std::min(kSupportsBetweenStops, supports - done)},
                       &expansion.coefficients[done], packed.All(), shape_, &sums[part * part_rows]);
    }
  });
  sums.resize(count);
  return sums;
}

template <class Real>
Matrix KernelSpace<Real>::PredictAll(std::span<const Real> coefficients, std::size_t outputs, const Matrix& queries,
                                     const StopFlag& stop) const {
  constexpr std::size_t kWidth = kPanelRows<Real>;
  constexpr std::size_t kSupports = 64;
  const std::size_t stride = RoundUp(outputs, kRowBatch);
  std::vector<std::uint32_t> supports(rows());
  std::iota(supports.begin(), supports.end(), 0);
  Matrix sums(queries.rows(), outputs);
  ForEachPart(RoundUp(queries.rows(), kWidth) / kWidth, queries.rows() * rows(), [&](std::size_t part) {
    stop.ThrowIfRequested();
    const std::size_t count = std::min(kWidth, queries.rows() - part * kWidth);
    const PackedRows<Real> packed(count, features());
    Pack(queries, part * kWidth, nullptr, packed);
    const Scratch<Real> memory((kSupports + stride) * kWidth);
    std::array<Real*, kSupports> values{};
    for (std::size_t s = 0; s < kSupports; ++s) values[s] = memory.data() + s * kWidth;
    Real* totals = memory.data() + kSupports * kWidth;
    std::fill_n(totals, stride * kWidth, 0);
    for (std::size_t done = 0; done < rows(); done += kSupports) {
      const std::size_t depth = std::min(kSupports, rows() - done);
      kernels_->rows({packed_.All(), &supports[done], depth}, packed.All(), shape_, values.data());
      kernels_->dense->add_products({&coefficients[done * stride], stride, stride, values[0], depth}, 1, totals);
    }
    for (std::size_t o = 0; o < outputs; ++o) std::copy_n(totals + o * kWidth, count, &sums(part * kWidth, o));
  });
  return sums;
}

template class KernelSpace<float>;
template class KernelSpace<double>;

}  // namespace krillcast
