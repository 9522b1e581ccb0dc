#pragma once
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "runtime/matrix.h"

namespace krillcast {

// Saved models hold these numbers, so add to the end only.
enum class Operation : std::uint8_t { kInput, kConstant, kAbs, kTanh, kAdd, kSubtract, kMultiply, kDivide, kMax };

struct Symbol {
  Operation operation{};
  double value{};  // The constant, or the input's column.
};

// In prefix order, so that every subtree is a slice.
using Formula = std::vector<Symbol>;

std::size_t Arity(Operation operation);
std::size_t SubtreeEnd(std::span<const Symbol> formula, std::size_t root);

// Evaluates whole columns at a time, reusing its memory. The result is always finite: dividing by less than 0.01
// gives 1, and products and quotients are clamped to a million.
class FormulaEvaluator {
 public:
  // Valid until the next call.
  std::span<const double> Evaluate(std::span<const Symbol> formula, const Matrix& x);

 private:
  std::vector<std::vector<double>> stack_;
};

// The parameters of `offset + slope * formula`.
std::vector<double> EncodeFormula(double offset, double slope, std::span<const Symbol> formula);
std::vector<double> ApplyFormula(std::span<const double> parameters, const Matrix& x);

// The formula alone, without its offset and slope.
std::string DescribeFormula(std::span<const double> parameters, std::span<const std::string> input_names);

}  // namespace krillcast
