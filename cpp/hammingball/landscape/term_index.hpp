#pragma once

#include "hammingball/landscape/problem.hpp"

namespace hammingball {

/// Where each table's values begin.
inline std::vector<const Value*> table_values(const GridProblem& terms) {
  std::vector<const Value*> tables;
  tables.reserve(terms.scopes.size());
  for_each_table(
      terms, [&](Span<const Variable> /*scope*/, const Value* table) { tables.push_back(table); });
  return tables;
}

/// Per variable, the terms that read it. Terms are numbered tables first, and then products.
inline Ragged<std::uint32_t> readers_by_variable(const GridProblem& terms, const StopFlag& stop) {
  return Ragged<std::uint32_t>::grouped(terms.num_variables, stop, [&](auto emit) {
    std::uint32_t term = 0;
    for (; term < terms.scopes.size(); ++term) {
      for (const Variable variable : terms.scopes[term]) emit(variable, term);
    }
    for (size_t product = 0; product < terms.products.size(); ++product, ++term) {
      for (const Literal literal : terms.products[product]) emit(variable_of(literal), term);
    }
  });
}

}  // namespace hammingball
