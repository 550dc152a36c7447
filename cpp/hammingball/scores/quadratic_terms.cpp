#include "hammingball/scores/quadratic_terms.hpp"

#include <array>
#include <utility>

namespace hammingball {
namespace {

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

template <class Score>
void accumulate(Score& sum, Value value) {
  sum = static_cast<Score>(sum + value);
}

}  // namespace

template <class Score>
QuadraticTerms<Score>::QuadraticTerms(const Landscape& landscape, const StopFlag& stop)
    : constant_(landscape.num_objectives()) {
  const GridProblem& terms = landscape.terms();
  const size_t n = landscape.num_variables();
  const size_t d = landscape.num_objectives();
  for_each_small_term(terms, stop, [&](const SmallTerm& term) {
    if (term.size > 0 && linear_.empty()) linear_.resize(n * d);
    for (size_t i = 0; i < d; ++i) {
      constant_[i] += term.at(0, i, d);
      for (size_t j = 0; j < term.size; ++j) {
        accumulate(linear_[term.variables[j] * d + i], term.at(1 << j, i, d) - term.at(0, i, d));
      }
    }
  });
  if (empty()) return;

  // Each pair is listed under both its variables, and the repeats within a row are then merged.
  struct Mention {
    Variable other;
    std::uint32_t pair;
  };
  Array<Score> values;
  for_each_small_term(terms, stop, [&](const SmallTerm& term) {
    for (size_t i = 0; term.size == 2 && i < d; ++i) {
      values.push_back(static_cast<Score>(term.pair(i, d)));
    }
  });
  auto mentions = Ragged<Mention>::grouped(n, stop, [&](auto emit) {
    std::uint32_t pair = 0;
    for_each_small_term(terms, stop, [&](const SmallTerm& term) {
      if (term.size < 2) return;
      emit(term.variables[0], Mention{term.variables[1], pair});
      emit(term.variables[1], Mention{term.variables[0], pair++});
    });
  });
  std::vector<Score> row(n * d);
  std::vector<Variable> seen_from(n, static_cast<Variable>(n));
  for (Variable variable = 0; variable < n; ++variable) {
    stop.check();
    for (const auto [other, pair] : mentions[variable]) {
      if (seen_from[other] != variable) partners_.items.push_back(other);
      seen_from[other] = variable;
      for (size_t i = 0; i < d; ++i) accumulate(row[other * d + i], values[pair * d + i]);
    }
    partners_.close_row_as_set();
    for (const Variable other : partners(variable)) {
      for (size_t i = 0; i < d; ++i) pairs_.push_back(std::exchange(row[other * d + i], 0));
    }
  }
  const bool fits = n * n <= memory_limit() / (d * sizeof(Score));
  if (partners_.items.size() >= n * n / kLanes && fits) build_matrix(d);
}

template <class Score>
void QuadraticTerms<Score>::build_matrix(size_t d) {
  const size_t n = partners_.size();
  row_length_ = (n + kLanes - 1) / kLanes * kLanes * d;
  matrix_.resize(n * row_length_);
  const Score* pair = pairs_.data();
  for (Variable variable = 0; variable < n; ++variable) {
    for (const Variable other : partners(variable)) {
      Score* cell = &matrix_[variable * row_length_ + first_cell(other, d)];
      for (size_t i = 0; i < d; ++i) cell[i * kLanes] = *pair++;
    }
  }
}

template class QuadraticTerms<std::int16_t>;
template class QuadraticTerms<std::int32_t>;
template class QuadraticTerms<std::int64_t>;

}  // namespace hammingball
