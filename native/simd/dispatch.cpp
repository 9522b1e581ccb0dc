#include "simd/dispatch.h"

#include <stdexcept>
#include <string>

#ifdef KRILLCAST_CLANG_CL
#include <intrin.h>

#include <array>
#endif

namespace krillcast {
namespace {

#ifdef KRILLCAST_CLANG_CL
#define KRILLCAST_WIDE_KERNELS

enum Register { kEax, kEbx, kEcx };

unsigned Cpuid(int leaf, Register wanted) {
  std::array<int, 4> registers{};
  __cpuidex(registers.data(), leaf, 0);
  return static_cast<unsigned>(registers[wanted]);
}

bool HasBits(unsigned long long value, unsigned bits) { return (value & bits) == bits; }

// The CPU must have the instructions, and Windows must save their registers.
bool RunsAvx2() {
  constexpr unsigned kFmaOsxsaveAvx = 1U << 12 | 1U << 27 | 1U << 28, kAvx2 = 1U << 5, kSavesYmm = 0x06;
  return Cpuid(0, kEax) >= 7 && HasBits(Cpuid(1, kEcx), kFmaOsxsaveAvx) && HasBits(Cpuid(7, kEbx), kAvx2) &&
         HasBits(_xgetbv(0), kSavesYmm);
}

bool RunsAvx512() {
  constexpr unsigned kFDqVl = 1U << 16 | 1U << 17 | 1U << 31, kSavesZmm = 0xe6;
  return HasBits(Cpuid(7, kEbx), kFDqVl) && HasBits(_xgetbv(0), kSavesZmm);
}

#elif defined(__x86_64__) && !defined(_WIN32)
#define KRILLCAST_WIDE_KERNELS

bool RunsAvx2() { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }

bool RunsAvx512() {
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
}

#endif

}  // namespace

std::vector<InstructionSet> RunnableInstructionSets() {
  std::vector<InstructionSet> sets;
#ifdef KRILLCAST_WIDE_KERNELS
  // Asking is slow in a virtual machine.
  static const bool runs_avx2 = RunsAvx2();
  static const bool runs_avx512 = runs_avx2 && RunsAvx512();
  if (runs_avx512) sets.push_back({"avx512", &Avx512Kernels()});
  if (runs_avx2) sets.push_back({"avx2", &Avx2Kernels()});
#endif
#ifdef __aarch64__
  sets.push_back({"neon", &BaselineKernels()});  // Every arm64 CPU has it.
#else
  sets.push_back({"baseline", &BaselineKernels()});
#endif
  return sets;
}

const Kernels& KernelsNamed(std::string_view name) {
  if (name == "scalar") return ScalarKernels();
  for (const InstructionSet& set : RunnableInstructionSets()) {
    if (set.name == name) return *set.kernels;
  }
  throw std::invalid_argument("this CPU cannot run the instruction set " + std::string(name));
}

}  // namespace krillcast
