#pragma once

#include <memory>

#include "hammingball/archive/journal.hpp"
#include "hammingball/presolve/propagation.hpp"

namespace hammingball {

/// A landscape whose feasible solutions match those of another one to one, with the same values.
struct Presolved {
  std::shared_ptr<const Landscape> landscape;
  /// Both are absent if the variables are the same.
  std::optional<Substitution> to_reduced;
  std::optional<Substitution> to_original;
};

/// Takes out fixed and equivalent variables, and rows that cannot fail or stand twice, and joins
/// pairwise conflicts into cliques. Throws Contradiction.
Presolved presolve(const Landscape& landscape, const StopFlag& stop);

}  // namespace hammingball
