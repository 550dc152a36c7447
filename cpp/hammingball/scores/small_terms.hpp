#pragma once

#include <array>

#include "hammingball/landscape/problem.hpp"

namespace hammingball {

/// A table or a product of at most two variables, seen as a table.
struct SmallTerm {
  size_t size;
  std::array<Variable, 2> variables;
  const Value* values;
  int only_corner;  // For a product, the one table index where it holds; otherwise -1.

  Value at(int corner, size_t objective, size_t d) const {
    if (only_corner < 0) return values[static_cast<size_t>(corner) * d + objective];
    return corner == only_corner ? values[objective] : 0;
  }
  Value pair(size_t i, size_t d) const {
    if (only_corner >= 0) return only_corner == 1 || only_corner == 2 ? -values[i] : values[i];
    return at(3, i, d) - at(2, i, d) - at(1, i, d) + at(0, i, d);
  }
};

template <class Visit>
void for_each_small_term(const GridProblem& terms, const StopFlag& stop, Visit visit) {
  for_each_table(terms, [&](Span<const Variable> scope, const Value* table) {
    if (scope.size() > 2) return;
    stop.check();
    SmallTerm term{scope.size(), {}, table, -1};
    std::copy(scope.begin(), scope.end(), term.variables.begin());
    visit(term);
  });
  for (size_t i = 0; i < terms.products.size(); ++i) {
    const auto literals = terms.products[i];
    if (literals.size() > 2) continue;
    stop.check();
    SmallTerm term{literals.size(), {}, &terms.coefficients[i * terms.maximise.size()], 0};
    for (size_t j = 0; j < literals.size(); ++j) {
      term.variables[j] = variable_of(literals[j]);
      term.only_corner += is_negated(literals[j]) ? 0 : 1 << j;
    }
    visit(term);
  }
}

}  // namespace hammingball
