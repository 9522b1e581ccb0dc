#include "models/formula_genomes.h"

#include <algorithm>

#include "runtime/require.h"

namespace krillcast {
namespace {

constexpr std::size_t kGenes = 3;

Symbol DrawTerminal(std::size_t inputs, RandomStream& random) {
  if (random.Chance(0.25)) return {Operation::kConstant, (static_cast<double>(random.Below(401)) - 200) / 100};
  return {Operation::kInput, static_cast<double>(random.Below(inputs))};
}

Symbol DrawFunction(RandomStream& random) {
  constexpr auto kFirst = static_cast<std::size_t>(Operation::kAbs);
  constexpr auto kLast = static_cast<std::size_t>(Operation::kMax);
  return {static_cast<Operation>(kFirst + random.Below(kLast - kFirst + 1)), 0};
}

// A random tree of at most `room` symbols.
Formula Grow(std::size_t inputs, std::size_t room, RandomStream& random) {
  Formula tree;
  for (std::size_t open = 1; open > 0;) {
    const bool branches = tree.size() + open + 2 <= room && random.Chance(tree.empty() ? 0.9 : 0.5);
    tree.push_back(branches ? DrawFunction(random) : DrawTerminal(inputs, random));
    open = open - 1 + Arity(tree.back().operation);
  }
  return tree;
}

void Append(std::span<const Symbol> symbols, Formula& to) { to.insert(to.end(), symbols.begin(), symbols.end()); }

}  // namespace

SymbolString TreeGenome::Draw(RandomStream& random) const { return Grow(shape_.inputs, (shape_.size + 1) / 2, random); }

SymbolString TreeGenome::Breed(const SymbolString& mother, const SymbolString& father, RandomStream& random) const {
  constexpr double kMutationRate = 0.3;
  constexpr std::size_t kMutationRoom = 7;
  Formula graft;
  if (random.Chance(kMutationRate)) {
    graft = Grow(shape_.inputs, 1 + random.Below(kMutationRoom), random);
  } else {
    const std::size_t root = random.Below(father.size());
    Append(std::span(father).subspan(root, SubtreeEnd(father, root) - root), graft);
  }
  const std::size_t cut = random.Below(mother.size());
  Formula child;
  Append(std::span(mother).first(cut), child);
  Append(graft, child);
  Append(std::span(mother).subspan(SubtreeEnd(mother, cut)), child);
  return child.size() <= shape_.size ? child : mother;
}

ExpressionGenome::ExpressionGenome(const LearnerShape& shape)
    : inputs_(shape.inputs), head_((shape.size + 1) / (2 * kGenes) - 1), gene_length_(2 * head_ + 1) {
  Require(shape.size + 1 >= 4 * kGenes, "the genes need room for an operation each");
}

Symbol ExpressionGenome::DrawAt(std::size_t position, RandomStream& random) const {
  return position % gene_length_ < head_ && random.Chance(0.5) ? DrawFunction(random) : DrawTerminal(inputs_, random);
}

SymbolString ExpressionGenome::Draw(RandomStream& random) const {
  SymbolString genes(kGenes * gene_length_);
  for (std::size_t at = 0; at < genes.size(); ++at) genes[at] = DrawAt(at, random);
  return genes;
}

SymbolString ExpressionGenome::Breed(const SymbolString& mother, const SymbolString& father,
                                     RandomStream& random) const {
  constexpr double kRecombinationRate = 0.7;
  constexpr double kTranspositionRate = 0.2;
  constexpr double kMutationsPerChild = 2;
  SymbolString child = mother;
  if (random.Chance(kRecombinationRate)) {
    const std::size_t from = random.Below(child.size());
    const std::size_t length = 1 + random.Below(child.size() - from);
    std::copy_n(&father[from], length, &child[from]);
  }
  if (random.Chance(kTranspositionRate)) {  // Pushes a short run of symbols into a head, perhaps at its root.
    const std::size_t from = random.Below(child.size() - 2);
    const std::size_t gene = random.Below(kGenes) * gene_length_;
    const std::span<Symbol> head = std::span(child).subspan(gene, head_).subspan(random.Below(head_));
    const std::size_t length = std::min(head.size(), 1 + random.Below(3));
    std::ranges::rotate(head, head.end() - static_cast<std::ptrdiff_t>(length));
    std::copy_n(&mother[from], length, head.begin());
  }
  for (std::size_t at = 0; at < child.size(); ++at) {
    if (random.Chance(kMutationsPerChild / static_cast<double>(child.size()))) child[at] = DrawAt(at, random);
  }
  return child;
}

Formula ExpressionGenome::Express(const SymbolString& genes) const {
  Formula formula(kGenes - 1, {Operation::kAdd, 0});
  std::vector<std::size_t> first_child(gene_length_);
  for (std::size_t start = 0; start < genes.size(); start += gene_length_) {
    const std::span<const Symbol> gene = std::span(genes).subspan(start, gene_length_);
    for (std::size_t at = 0, next = 1; at < next; next += Arity(gene[at++].operation)) first_child[at] = next;
    for (std::vector<std::size_t> pending{0}; !pending.empty();) {
      const std::size_t at = pending.back();
      pending.pop_back();
      formula.push_back(gene[at]);
      for (std::size_t child = Arity(gene[at].operation); child-- > 0;) pending.push_back(first_child[at] + child);
    }
  }
  return formula;
}

}  // namespace krillcast
