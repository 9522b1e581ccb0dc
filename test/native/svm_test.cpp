#include <algorithm>

#include "support.h"
#include "svm/machine.h"
#include "svm/precision.h"

namespace krillcast {
namespace {

Samples NoisySamples(std::size_t rows, SvmType type) {
  RandomStream random(rows);
  const Matrix x = RandomMatrix(rows, 3, random);
  std::vector<double> y;
  for (std::size_t row = 0; row < rows; ++row) {
    const double value = std::sin(3 * x(row, 0)) + random.Uniform() - 0.5;
    y.push_back(type == SvmType::kClassifier ? std::copysign(1.0, value) : value);
  }
  return MakeSamples(x, y, std::vector<double>(rows, 1));
}

SvmSettings Settings(SvmType type, KernelType kernel, double tolerance) {
  return {type, {kernel, 0.7, 2, 1, {0, 2}}, 3, 0.4, 0.1, tolerance, 1'000'000};
}

void CheckAgainstLibsvm(const Samples& samples, const SvmSettings& settings, double allowed) {
  const StopFlag stop;
  SvmSettings exact = settings;
  exact.tolerance = 1e-7;
  const Evaluation reference = Evaluate(samples, samples.x, exact, {SolverType::kLibsvm, nullptr}, stop);
  ForEachInstructionSet([&](const Kernels& kernels) {
    const Evaluation ours = Evaluate(samples, samples.x, settings, {SolverType::kSimd, &kernels}, stop);
    CHECK(ours.solution.status == FitStatus::kConverged);
    double worst = 0;
    for (std::size_t row = 0; row < samples.y.size(); ++row) {
      worst = Worse(worst, std::abs(ours.predictions[row] - reference.predictions[row]));
    }
    CHECK(worst < allowed);
  });
}

}  // namespace

TEST_CASE("every machine and kernel agrees with libsvm, in both precisions") {
  for (const SvmType type : {SvmType::kNuSvr, SvmType::kEpsilonSvr, SvmType::kClassifier}) {
    for (const KernelType kernel : {KernelType::kRbf, KernelType::kLinear, KernelType::kPolynomial}) {
      for (const std::size_t rows : {2U, 48U, 67U}) {
        INFO("type ", static_cast<int>(type), ", kernel ", static_cast<int>(kernel), ", rows ", rows);
        const Samples samples = NoisySamples(rows, type);
        CheckAgainstLibsvm(samples, Settings(type, kernel, 1e-3), 1e-2);
        CheckAgainstLibsvm(samples, Settings(type, kernel, 1e-7), 1e-4);
      }
    }
  }
}

TEST_CASE("kept distances give the ordinary fit, and a fit per query stays within the targets' range") {
  const Samples samples = NoisySamples(53, SvmType::kNuSvr);
  SvmSettings settings = Settings(SvmType::kNuSvr, KernelType::kRbf, 1e-8);
  settings.kernel.features = FirstIndices(3);
  const FixedInputs plain(samples, samples.x, 0);
  const FixedInputs local(samples, samples.x, 0.3);
  ForEachInstructionSet([&](const Kernels& kernels) {
    const auto predict = [&](const FixedInputs* fixed) {
      return Evaluate(samples, samples.x, settings, {SolverType::kSimd, &kernels}, StopFlag(), fixed).predictions;
    };
    CHECK(std::ranges::equal(predict(&plain), predict(nullptr),
                             [](double a, double b) { return std::abs(a - b) < 1e-6; }));
    CHECK(std::ranges::all_of(predict(&local), [](double value) { return std::abs(value) < 1.5; }));
  });
}

TEST_CASE("floats are used only while their rounding is under the tolerance") {
  const Samples samples = NoisySamples(50, SvmType::kNuSvr);
  SvmSettings settings = Settings(SvmType::kNuSvr, KernelType::kRbf, 1e-3);
  const auto choice = [&] { return ChoosePrecision(samples, settings, SolverType::kSimd); };
  CHECK(choice() == Precision::kFloat);
  settings.c = 1e5;
  CHECK(choice() == Precision::kDouble);
  settings.c = 1e200;
  CHECK(choice() == Precision::kOverflow);
  settings = Settings(SvmType::kNuSvr, KernelType::kRbf, 1e-7);
  CHECK(choice() == Precision::kDouble);
}

TEST_CASE("a fit refuses foreign columns and obeys the stop flag") {
  const Samples samples = NoisySamples(20, SvmType::kNuSvr);
  SvmSettings settings = Settings(SvmType::kNuSvr, KernelType::kRbf, 1e-3);
  const Backend backend{SolverType::kSimd, &BaselineKernels()};
  StopFlag stop;
  stop.Request();
  CHECK_THROWS_AS(Evaluate(samples, samples.x, settings, backend, stop), Stopped);
  settings.kernel.features = {3};
  CHECK_THROWS_AS(Evaluate(samples, samples.x, settings, backend, StopFlag()), std::invalid_argument);
}

TEST_CASE("a stored model without support vectors predicts its intercept") {
  for (const SolverType solver : {SolverType::kSimd, SolverType::kLibsvm}) {
    const KernelFunction kernel{KernelType::kRbf, 1, 1, 0, {0}};
    CHECK(Predict(Matrix(0, 1), {}, 2.5, kernel, Matrix(2, 1), {solver, &BaselineKernels()}) == std::vector{2.5, 2.5});
  }
}

}  // namespace krillcast
