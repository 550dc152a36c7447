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

/// Writes a product out as a table over its variables, and returns where the values begin.
inline const Value* tabulate_product(const GridProblem& terms, size_t product,
                                     std::vector<Value>& table) {
  const size_t d = terms.maximise.size();
  const auto literals = terms.products[product];
  size_t all_hold = 0;
  for (size_t j = 0; j < literals.size(); ++j) all_hold |= is_negated(literals[j]) ? 0 : 1U << j;
  table.assign(d << literals.size(), 0);
  std::copy_n(&terms.coefficients[product * d], d, &table[all_hold * d]);
  return table.data();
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
