#include <algorithm>
#include <cfenv>
#include <chrono>
#include <clocale>
#include <cstdlib>
#include <thread>

#include "support.h"
#include "svm/machine.h"
#include "svm/precision.h"
#include "svm/predictor.h"
#include "svm/row_cache.h"

namespace krillcast {
namespace {

constexpr std::size_t kAmple = std::size_t{1} << 30;

Samples NoisySamples(std::size_t rows, SvmType type, std::size_t columns = 3) {
  RandomStream random(rows);
  const Matrix x = RandomMatrix(rows, columns, random);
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
  const Evaluation reference = Evaluate(samples, samples.x, exact, {SolverType::kLibsvm, nullptr, kAmple}, stop);
  ForEachInstructionSet([&](const Kernels& kernels) {
    const Evaluation ours = Evaluate(samples, samples.x, settings, {SolverType::kSimd, &kernels, kAmple}, stop);
    CHECK(ours.solution.status == FitStatus::kConverged);
    double worst = 0;
    for (std::size_t row = 0; row < samples.y.size(); ++row) {
      worst = Worse(worst, std::abs(ours.predictions[row] - reference.predictions[row]));
    }
    CHECK(worst < allowed);
  });
}

bool AreSame(const Evaluation& a, const Evaluation& b) {
  return a.predictions == b.predictions && a.solution.expansion.coefficients == b.solution.expansion.coefficients &&
         a.solution.iterations == b.solution.iterations;
}

const Kernels* Fastest() { return RunnableInstructionSets().front().kernels; }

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

TEST_CASE("more violators than a working set holds, many of them tied, still give libsvm's answer") {
  for (const SvmType type : {SvmType::kNuSvr, SvmType::kClassifier}) {
    const Samples samples = NoisySamples(560, type);
    const SvmSettings settings = Settings(type, KernelType::kRbf, 1e-4);
    const Matrix queries = NoisySamples(9, type).x;
    const auto predict = [&](SolverType solver) {
      return Evaluate(samples, queries, settings, {solver, Fastest(), kAmple}, StopFlag()).predictions;
    };
    CHECK(std::ranges::equal(predict(SolverType::kSimd), predict(SolverType::kLibsvm),
                             [](double a, double b) { return std::abs(a - b) < 2e-3; }));
  }
}

TEST_CASE("rows set aside by shrinking end up optimal too") {
  const Samples samples = NoisySamples(2100, SvmType::kEpsilonSvr);
  SvmSettings settings = Settings(SvmType::kEpsilonSvr, KernelType::kRbf, 1e-3);
  settings.epsilon = 0.45;
  const Evaluation fit = Evaluate(samples, samples.x, settings, {SolverType::kSimd, Fastest(), kAmple}, StopFlag());
  const Expansion& expansion = fit.solution.expansion;
  std::vector<double> coefficients(samples.y.size());
  for (std::size_t i = 0; i < expansion.coefficients.size(); ++i)
    coefficients[expansion.support_rows[i]] = expansion.coefficients[i];
  // A row outside the tube is at its bound, and one inside has no coefficient.
  for (std::size_t row = 0; row < coefficients.size(); ++row) {
    const double error = samples.y[row] - fit.predictions[row];
    if (std::abs(error) > settings.epsilon + settings.tolerance)
      CHECK(coefficients[row] == std::copysign(settings.c, error));
    if (std::abs(error) < settings.epsilon - settings.tolerance) CHECK(coefficients[row] == 0);
  }
  CHECK(expansion.coefficients.size() > 100);
}

TEST_CASE("the whole matrix, a cache that overflows and no cache give the same bits") {
  const Samples samples = NoisySamples(75, SvmType::kNuSvr, 33);
  ForEachInstructionSet([&](const Kernels& kernels) {
    for (const auto& [kernel, tolerance] : {std::pair{KernelType::kRbf, 1e-3}, {KernelType::kPolynomial, 1e-7}}) {
      SvmSettings settings = Settings(SvmType::kNuSvr, kernel, tolerance);
      settings.kernel = {kernel, 0.05, 2, 1, FirstIndices(33)};
      const auto fit = [&](std::size_t bytes) {
        return Evaluate(samples, samples.x, settings, {SolverType::kSimd, &kernels, bytes}, StopFlag());
      };
      const Evaluation whole = fit(kAmple);
      CHECK(whole.solution.status == FitStatus::kConverged);
      CHECK(AreSame(whole, fit(8000)));
      CHECK(AreSame(whole, fit(0)));
    }
  });
}

TEST_CASE("the row cache keeps what is asked for again, within its bytes, and drops the oldest") {
  RowCache cache(9, 64, 2 * 64 + 63, 2);
  const auto states = [&](const std::vector<std::uint32_t>& rows) {
    std::string found;
    for (const auto& [memory, filled] : cache.Request(rows)) found += memory == nullptr ? '-' : "nH"[int{filled}];
    return found;  // Unkept, new or a hit.
  };
  CHECK(states({1, 2, 3}) == "---");
  CHECK(states({1, 2, 3}) == "nn-");
  CHECK(states({3, 1}) == "nH");
  CHECK(states({1, 2, 3}) == "H-H");
}

TEST_CASE("a population gives the same bits on four threads as on one" * doctest::test_suite("threads")) {
  const Samples samples = NoisySamples(60, SvmType::kNuSvr);
  const Matrix queries = NoisySamples(5, SvmType::kNuSvr).x;
  const auto evaluate = [&](std::size_t threads) {
    const QueryWeights local(samples.x, queries, 0.3);
    std::vector<Evaluation> fits(18);
    ThreadPool pool(threads);
    CHECK_FALSE(Submit(pool, fits.size(), [&](std::size_t i) {
                  SvmSettings settings = Settings(SvmType::kNuSvr, KernelType::kRbf, 1e-3);
                  settings.c = 0.5 + static_cast<double>(i);
                  const Backend backend{i % 3 == 0 ? SolverType::kLibsvm : SolverType::kSimd, Fastest(), kAmple};
                  fits[i] = Evaluate(samples, queries, settings, backend, StopFlag(), i % 3 == 1 ? &local : nullptr);
                }).get());
    return fits;
  };
  CHECK(std::ranges::equal(evaluate(4), evaluate(1), AreSame));
}

TEST_CASE("one fit shared among threads gives the same bits as on one" * doctest::test_suite("threads")) {
  const Samples samples = NoisySamples(520, SvmType::kNuSvr, 70);
  SvmSettings settings = Settings(SvmType::kNuSvr, KernelType::kRbf, 0.1);
  settings.kernel = {KernelType::kRbf, 0.02, 0, 0, FirstIndices(70)};
  const auto evaluate = [&](std::size_t threads, std::size_t bytes) {
    Evaluation fit;
    ThreadPool pool(threads);
    CHECK_FALSE(Submit(pool, 1, [&](std::size_t) {
                  fit = Evaluate(samples, samples.x, settings, {SolverType::kSimd, Fastest(), bytes}, StopFlag());
                }).get());
    return fit;
  };
  const Evaluation alone = evaluate(1, kAmple);
  CHECK(AreSame(alone, evaluate(3, kAmple)));
  CHECK(AreSame(alone, evaluate(3, 200'000)));
}

// The leak sanitizer sees to what libsvm had allocated.
TEST_CASE("either solver stops in the middle of a fit that would not end" * doctest::test_suite("threads")) {
  const Samples samples = NoisySamples(300, SvmType::kNuSvr);
  SvmSettings settings = Settings(SvmType::kNuSvr, KernelType::kLinear, 1e-3);
  settings.c = 1e12;
  settings.max_iterations = std::uint64_t{1} << 60;
  for (const SolverType solver : {SolverType::kSimd, SolverType::kLibsvm}) {
    StopFlag stop;
    const std::jthread stopper([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(30));
      stop.Request();
    });
    CHECK_THROWS_AS(Evaluate(samples, samples.x, settings, {solver, Fastest(), kAmple}, stop), Stopped);
  }
}

// NOLINTBEGIN(concurrency-mt-unsafe): their being process-wide is the point.
TEST_CASE("a fit leaves the floating-point modes, the locale and the C random numbers as they were") {
  const Samples samples = NoisySamples(40, SvmType::kNuSvr);
  const auto state = [] {
    volatile float tiny = std::numeric_limits<float>::min();
    tiny = tiny / 4;  // Zero if denormal results are flushed, as the next is if denormal inputs are.
    const float restored = tiny * 4;
    return std::tuple(restored, std::fegetround(), std::string(std::setlocale(LC_ALL, nullptr)), std::rand());
  };
  const auto reseed = [] { std::srand(1); };  // NOLINT(bugprone-random-generator-seed): the draws must repeat.
  reseed();
  const auto before = state();
  reseed();
  ForEachInstructionSet([&](const Kernels& kernels) {
    for (const SolverType solver : {SolverType::kSimd, SolverType::kLibsvm}) {
      Evaluate(samples, samples.x, Settings(SvmType::kNuSvr, KernelType::kRbf, 1e-3), {solver, &kernels, kAmple},
               StopFlag());
    }
  });
  CHECK(state() == before);
  CHECK(std::get<0>(before) > 0);
}
// NOLINTEND(concurrency-mt-unsafe)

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
  const Backend backend{SolverType::kSimd, &BaselineKernels(), kAmple};
  StopFlag stop;
  stop.Request();
  CHECK_THROWS_AS(Evaluate(samples, samples.x, settings, backend, stop), Stopped);
  settings.kernel.features = {3};
  CHECK_THROWS_AS(Evaluate(samples, samples.x, settings, backend, StopFlag()), std::invalid_argument);
}

TEST_CASE("a stored model without support vectors predicts its intercept") {
  for (const SolverType solver : {SolverType::kSimd, SolverType::kLibsvm}) {
    const KernelFunction kernel{KernelType::kRbf, 1, 1, 0, {0}};
    const Predictor predictor({kernel, Matrix(0, 1), Matrix(0, 1), {2.5}, {}}, BaselineKernels(), Precision::kDouble,
                              solver);
    CHECK(predictor.PredictAll(Matrix(2, 1), StopFlag())(1, 0) == 2.5);
  }
}

}  // namespace krillcast
