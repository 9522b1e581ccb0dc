#include "binding/kernel_convert.h"

#include "binding/convert.h"

namespace krillcast {

KernelType ReadKernelType(Napi::Value value) {
  return ReadChoice<KernelType>(value, {{"rbf", KernelType::kRbf},
                                        {"linear", KernelType::kLinear},
                                        {"poly", KernelType::kPolynomial},
                                        {"matern", KernelType::kMatern},
                                        {"laplace", KernelType::kLaplace},
                                        {"product", KernelType::kProduct}});
}

KernelFunction ReadKernel(Napi::Value value) {
  const Napi::Value scales = Field(value, "scales");
  return {
      .type = ReadKernelType(Field(value, "kernel")),
      .gamma = ReadNumber(Field(value, "gamma")),
      .degree = static_cast<int>(ReadCount(Field(value, "degree"))),
      .coef0 = ReadNumber(Field(value, "coef0")),
      .features = ReadIndices(Field(value, "features")),
      .scales = scales.IsUndefined() ? std::vector<double>() : ReadDoubles(scales),
  };
}

KernelExpansion ReadExpansion(Napi::Value value) {
  const Napi::Value intercept = Field(value, "intercept");
  const Napi::Value slopes = Field(value, "slopes");
  std::vector<double> intercepts = intercept.IsNumber() ? std::vector{ReadNumber(intercept)} : ReadDoubles(intercept);
  const std::size_t outputs = intercepts.size();
  return {ReadKernel(value), ReadMatrix(Field(value, "supports")),
          Matrix::FromRowMajor(ReadDoubles(Field(value, "coefficients")), outputs), std::move(intercepts),
          slopes.IsUndefined() ? Matrix() : Matrix::FromRowMajor(ReadDoubles(slopes), outputs)};
}

Napi::Value RowMajorToJs(Napi::Env env, const Matrix& matrix) {
  auto array = Napi::Float64Array::New(env, matrix.rows() * matrix.columns());
  double* values = array.Data();
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t column = 0; column < matrix.columns(); ++column) *values++ = matrix(row, column);
  }
  return array;
}

}  // namespace krillcast
