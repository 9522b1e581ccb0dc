#pragma once
#include <doctest/doctest.h>

#include <cmath>
#include <cstddef>
#include <future>
#include <memory>
#include <numeric>
#include <string>
#include <vector>

#include "runtime/matrix.h"
#include "runtime/random.h"
#include "runtime/thread_pool.h"
#include "simd/dispatch.h"
#include "svm/problem.h"

namespace krillcast {

template <class Test>
void ForEachInstructionSet(Test test) {
  for (const InstructionSet& set : RunnableInstructionSets()) {
    INFO("instruction set ", std::string(set.name));
    test(*set.kernels);
  }
  INFO("the plain C++ kernels");
  test(ScalarKernels());
}

inline Matrix RandomMatrix(std::size_t rows, std::size_t columns, RandomStream& random) {
  Matrix matrix(rows, columns);
  for (std::size_t column = 0; column < columns; ++column) {
    for (double& value : matrix.Column(column)) value = 2 * random.Uniform() - 1;
  }
  return matrix;
}

inline std::vector<std::size_t> FirstIndices(std::size_t count) {
  std::vector<std::size_t> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

inline double PlainKernel(const KernelFunction& kernel, const Matrix& a, std::size_t i, const Matrix& b,
                          std::size_t j) {
  double dot = 0;
  double distance = 0;
  double blocks = 0;
  for (std::size_t f = 0; f < kernel.features.size(); ++f) {
    const double left = a(i, kernel.features[f]) * kernel.ScaleOf(f);
    const double right = b(j, kernel.features[f]) * kernel.ScaleOf(f);
    dot += left * right;
    distance += (left - right) * (left - right);
    blocks += std::abs(left - right);
  }
  if (kernel.type == KernelType::kLaplace) return std::exp(-kernel.gamma * std::sqrt(distance));
  if (kernel.type == KernelType::kProduct) return std::exp(-kernel.gamma * blocks);
  const double r = std::sqrt(3 * kernel.gamma * distance);
  if (kernel.type == KernelType::kMatern) return (1 + r) * std::exp(-r);
  if (kernel.type == KernelType::kRbf) return std::exp(-kernel.gamma * distance);
  return kernel.type == KernelType::kLinear ? dot : std::pow(kernel.gamma * dot + kernel.coef0, kernel.degree);
}

inline std::future<std::exception_ptr> Submit(ThreadPool& pool, std::size_t tasks,
                                              std::function<void(std::size_t)> run) {
  auto done = std::make_shared<std::promise<std::exception_ptr>>();
  std::future<std::exception_ptr> outcome = done->get_future();
  pool.Submit({tasks, std::move(run), [done](std::exception_ptr failure) { done->set_value(std::move(failure)); }});
  return outcome;
}

// Unlike std::max, it lets a NaN through to the check.
inline double Worse(double worst, double error) { return std::isnan(worst) || error <= worst ? worst : error; }

}  // namespace krillcast
