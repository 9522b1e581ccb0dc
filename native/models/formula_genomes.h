#pragma once
// Two ways to breed formulas. Neither ever expresses more than `shape.size` symbols, which bounds bloat.
#include "models/formula.h"
#include "models/learner.h"
#include "runtime/random.h"

namespace krillcast {

using SymbolString = std::vector<Symbol>;

// Genetic programming (Koza, 1992): the genes are the tree, and parents exchange subtrees.
class TreeGenome {
 public:
  explicit TreeGenome(const LearnerShape& shape) : shape_(shape) {}
  SymbolString Draw(RandomStream& random) const;
  SymbolString Breed(const SymbolString& mother, const SymbolString& father, RandomStream& random) const;
  static Formula Express(const SymbolString& genes) { return genes; }

 private:
  LearnerShape shape_;
};

// Gene expression programming (Ferreira, 2001): genes of fixed length, each read breadth first, and added.
// A gene's tail holds only inputs and constants, so any change leaves a valid formula.
class ExpressionGenome {
 public:
  explicit ExpressionGenome(const LearnerShape& shape);
  SymbolString Draw(RandomStream& random) const;
  SymbolString Breed(const SymbolString& mother, const SymbolString& father, RandomStream& random) const;
  [[nodiscard]] Formula Express(const SymbolString& genes) const;

 private:
  Symbol DrawAt(std::size_t position, RandomStream& random) const;

  std::size_t inputs_;
  std::size_t head_;
  std::size_t gene_length_;
};

}  // namespace krillcast
