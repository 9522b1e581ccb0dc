#include "search/genome.h"

#include <algorithm>
#include <utility>

#include "runtime/aligned.h"
#include "runtime/require.h"

namespace krillcast {
namespace {

bool IsOn(double gene) { return gene >= 0.5; }

std::size_t CountOn(std::span<const double> switches) {
  return static_cast<std::size_t>(std::ranges::count_if(switches, IsOn));
}

// Flips one of the switches in the given state, chosen at random, if there is any.
void FlipOne(std::span<double> switches, bool state, RandomStream& random) {
  const std::size_t choices = state ? CountOn(switches) : switches.size() - CountOn(switches);
  if (choices == 0) return;
  std::size_t skip = random.Below(choices);
  for (double& gene : switches) {
    if (IsOn(gene) != state || skip-- > 0) continue;
    gene = state ? 0 : 1;
    return;
  }
}

// Drops and additions are equally likely, so the subset changes members without growing.
void MutateSmallSubset(std::span<double> switches, double rate, RandomStream& random) {
  for (std::size_t tries = CountOn(switches) + 1; tries > 0; --tries) {
    if (random.Chance(rate)) FlipOne(switches, true, random);
    if (random.Chance(rate)) FlipOne(switches, false, random);
  }
}

}  // namespace

Genome::Genome(GenomeLayout layout, const GeneKernels& kernels)
    : layout_(std::move(layout)), kernels_(&kernels), length_(layout_.switches) {
  for (const std::size_t bits : layout_.value_bits) length_ += std::max<std::size_t>(bits, 1);
  Require(length_ > 0, "a chromosome needs a gene");
  layout_.max_switches_on = std::min(layout_.max_switches_on, layout_.switches);
}

void Genome::Resize(std::span<double> switches, std::size_t wanted, RandomStream& random) const {
  if (switches.empty()) return;
  wanted = std::clamp<std::size_t>(wanted, 1, layout_.max_switches_on > 0 ? layout_.max_switches_on : switches.size());
  while (CountOn(switches) != wanted) FlipOne(switches, CountOn(switches) > wanted, random);
}

Chromosome Genome::Draw(RandomStream& random) const {
  Chromosome genes(RoundUp(length_, kGeneBlock));
  kernels_->redraw(genes.data(), genes.size(), 1, random.Bits());
  const std::span switches(genes.data(), layout_.switches);
  if (layout_.max_switches_on == 0) {
    Resize(switches, CountOn(switches), random);
  } else {
    std::ranges::fill(switches, 0);
    Resize(switches, 1 + random.Below(layout_.max_switches_on), random);
  }
  return genes;
}

void Genome::Mutate(Chromosome& genes, double rate, RandomStream& random) const {
  const std::span switches(genes.data(), layout_.switches);
  if (layout_.max_switches_on == 0) {
    kernels_->redraw(genes.data(), genes.size(), rate, random.Bits());
  } else {
    const std::vector<double> inherited(switches.begin(), switches.end());
    kernels_->redraw(genes.data(), genes.size(), rate, random.Bits());
    std::ranges::copy(inherited, switches.begin());
    MutateSmallSubset(switches, rate, random);
  }
  Resize(switches, CountOn(switches), random);
}

void Genome::Decode(const Chromosome& genes, std::vector<double>& points) const {
  std::size_t next = 0;
  while (next < layout_.switches) points.push_back(IsOn(genes[next++]) ? 1 : 0);
  for (const std::size_t bits : layout_.value_bits) {
    double value = bits == 0 ? genes[next++] : 0;
    double place = 1;
    for (std::size_t bit = 0; bit < bits; ++bit) {
      place /= 2;
      if (IsOn(genes[next++])) value += place;
    }
    points.push_back(value);
  }
}

}  // namespace krillcast
