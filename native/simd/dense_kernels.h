#pragma once
// Plain data only, like simd/kernels.h. A strip is a list of lines, each of kPanelRows numbers. A block is a square
// strip, whose lines are its columns.
#include "simd/kernels.h"

namespace krillcast {

// Line r of the product is the sum over k < depth of left(r, k) times line k of `right`.
template <class Real>
struct Product {
  const Real* left;
  std::size_t depth_step;  // From left(r, k) to left(r, k + 1).
  std::size_t lines;       // A multiple of kRowBatch.
  const Real* right;
  std::size_t depth;
};

// Two panels of rows, as Panels describes them, and a block of weights with a line for each row of `others`.
template <class Real>
struct WeightedPairs {
  KernelType type;  // A kernel of distance.
  std::size_t features;
  const Real* rows;
  const Real* others;
  const Real* weights;
};

template <class Real>
struct DenseKernels {
  // out += sign * product, where left(r + 1, k) follows left(r, k).
  void (*add_products)(const Product<Real>& product, Real sign, Real* out);
  // The same, where it is a line further on.
  void (*add_transposed_products)(const Product<Real>& product, Real sign, Real* out);
  // Replaces a block by its lower Cholesky factor. False if a pivot is not above its `least`.
  bool (*factor)(Real* block, const Real* least);
  // Each lane of `block` is a right-hand side b, and becomes the x of l x = b, or of l' x = b.
  void (*solve_forward)(const Real* l, Real* block);
  void (*solve_backward)(const Real* l, Real* block);
  // Adds the gradient of the weighted sum of the pairs' kernel values to a strip with a line for each feature of
  // `rows`.
  void (*pull)(const WeightedPairs<Real>& pairs, Real* gradients);
};

}  // namespace krillcast
