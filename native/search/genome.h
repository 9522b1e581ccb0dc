#pragma once
#include <cstddef>
#include <span>
#include <vector>

#include "runtime/random.h"
#include "simd/kernels.h"

namespace krillcast {

struct GenomeLayout {
  // Leading genes that choose a subset, which is never empty.
  std::size_t switches{};
  // Caps the subset, and mutates it in a way that keeps it small. 0 for no cap.
  std::size_t max_switches_on{};
  // Per value after the switches: its length in binary genes, or 0 for one real gene.
  std::vector<std::size_t> value_bits;
};

// Every gene is a number in [0, 1]; a binary gene is on from one half up. So one kernel mutates them all.
using Chromosome = std::vector<double>;

// Creates, mutates and decodes the chromosomes of one layout.
class Genome {
 public:
  Genome(GenomeLayout layout, const GeneKernels& kernels);

  [[nodiscard]] std::size_t Length() const { return length_; }
  Chromosome Draw(RandomStream& random) const;
  // Also repairs what crossover did to the subset.
  void Mutate(Chromosome& genes, double rate, RandomStream& random) const;
  // Appends the point that `genes` stands for: 0 or 1 per switch, then each value in [0, 1].
  void Decode(const Chromosome& genes, std::vector<double>& points) const;

 private:
  void Resize(std::span<double> switches, std::size_t wanted, RandomStream& random) const;

  GenomeLayout layout_;
  const GeneKernels* kernels_;
  std::size_t length_;
};

}  // namespace krillcast
