#pragma once

#include "hammingball/presolve/inequalities.hpp"

namespace hammingball {

/// No solution exists: this constraint fails once the others have forced their variables.
struct Contradiction : std::exception {
  explicit Contradiction(size_t failing) : constraint(failing) {}
  size_t constraint;
};

/// The literals that every solution has: those that rows force, and with `probe` those whose
/// opposite makes a row fail. Throws Contradiction.
std::vector<Literal> forced_literals(const Inequalities& rows, size_t num_variables, bool probe,
                                     const StopFlag& stop);

}  // namespace hammingball
