#pragma once

#include <vector>

#include "hammingball/support/ragged.hpp"

namespace hammingball {

/// Constraints of the form lower <= sum of coefficient * product of literals <= upper.
/// A hard clause asks that the sum of its literals be at least 1.
template <class Number>
struct Constraints {
  Ragged<Number> coefficients;  // One row per constraint.
  Ragged<Literal> products;     // One row per coefficient.
  std::vector<Number> lower;
  std::vector<Number> upper;

  size_t size() const { return lower.size(); }
};

/// The objectives as sums of subfunctions, in the user's signs. Every subfunction has a vector of
/// values, one per objective, with zeros for the objectives that it is not part of.
template <class Number>
struct Problem {
  size_t num_variables = 0;
  std::vector<bool> maximise;    // One per objective.
  std::vector<double> divisors;  // Each objective's sum is divided by a whole number; empty for 1.

  Ragged<Variable> scopes;  // A scope's first variable is the lowest bit of its table's index.
  Array<Number> tables;     // 2^k vectors per scope, one table after another.

  Ragged<Literal> products;    // The empty product is a constant.
  Array<Number> coefficients;  // One vector per product, counted when all its literals hold.

  Constraints<Number> constraints;
};

/// A problem in whole numbers: each is the user's number times a power of ten.
struct GridProblem : Problem<Value> {
  std::vector<int> exponents;             // One per objective.
  std::vector<double> offsets;            // One per objective: a constant too large for its grid.
  std::vector<int> constraint_exponents;  // One per constraint.
};

/// Throws std::invalid_argument or TooLargeError unless all sizes and indices fit together.
template <class Number>
void check_structure(const Problem<Number>& problem);

/// Calls visit(scope, table) with a pointer to each table's 2^k vectors.
template <class AnyProblem, class Visit>
void for_each_table(AnyProblem& problem, Visit visit) {
  auto* table = problem.tables.data();
  for (size_t i = 0; i < problem.scopes.size(); ++i) {
    const auto scope = problem.scopes[i];
    visit(scope, table);
    table += problem.maximise.size() << scope.size();
  }
}

}  // namespace hammingball
