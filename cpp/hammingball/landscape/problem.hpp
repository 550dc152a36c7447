#pragma once

#include <vector>

#include "hammingball/landscape/grid.hpp"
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
  std::vector<Precision> precisions;  // One per constraint; empty for doubles.

  size_t size() const { return lower.size(); }
};

/// The objectives as sums of subfunctions, in the user's signs. Every subfunction has a vector of
/// values, one per objective, with zeros for the objectives that it is not part of.
template <class Number>
struct Problem {
  size_t num_variables = 0;
  std::vector<bool> maximise;    // One per objective.
  std::vector<double> divisors;  // Each objective's sum is divided by a whole number; empty for 1.
  std::vector<Precision> precisions;  // One per objective; empty for doubles.

  Ragged<Variable> scopes;  // A scope's first variable is the lowest bit of its table's index.
  Array<Number> tables;     // 2^k vectors per scope, one table after another.

  Ragged<Literal> products;    // The empty product is a constant.
  Array<Number> coefficients;  // One vector per product, counted when all its literals hold.

  Constraints<Number> constraints;
};

/// The grid of each objective, or of each constraint.
struct Grids {
  std::vector<int> exponents;
  std::vector<double> numerators;
  std::vector<double> denominators;
  /// In the user's units, how far an objective can be from the sum of the numbers given, or a
  /// feasible solution beyond a bound. 0 where nothing was rounded.
  std::vector<double> roundings;

  Grid operator[](size_t i) const { return {exponents[i], numerators[i], denominators[i]}; }
  void push_back(const Grid& grid, double rounding);
  /// Throws std::invalid_argument unless these are so many usable grids.
  void check(size_t count) const;
};

/// A problem in whole numbers: each counts the steps of its grid.
struct GridProblem : Problem<Value> {
  Grids grids;
  std::vector<double> offsets;  // One per objective: a constant that does not fit its grid.
  Grids constraint_grids;
  // The bounds in the user's units, where they may lie between two steps or beyond all sums.
  std::vector<double> given_lower;
  std::vector<double> given_upper;
};

/// Throws std::invalid_argument or TooLargeError unless all sizes and indices fit together.
template <class Number>
void check_structure(const Problem<Number>& problem);

/// Adds up the tables that have the same scope, in the place of the first.
void merge_tables(GridProblem& problem);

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
