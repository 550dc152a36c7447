#include "hammingball/scores/quadratic_terms.hpp"

#include <utility>

#include "hammingball/scores/matrix_filler.hpp"

namespace hammingball {
namespace {

template <class Score>
void accumulate(Score& sum, Value value) {
  sum = static_cast<Score>(sum + value);
}

bool suits_matrix(const GridProblem& terms, size_t score_bytes) {
  size_t pairs = 0;
  for (const auto* rows : {&terms.scopes, &terms.products}) {
    for (size_t i = 0; i < rows->size(); ++i) pairs += (*rows)[i].size() == 2 ? 1 : 0;
  }
  const size_t n = terms.num_variables;
  return pairs != 0 && 2 * pairs >= n * n / kBlockSize &&
         n * n <= memory_limit() / (terms.maximise.size() * score_bytes);
}

}  // namespace

template <class Score>
QuadraticTerms<Score>::QuadraticTerms(const Landscape& landscape, size_t radius,
                                      const StopFlag& stop)
    : constant_(landscape.num_objectives()) {
  const GridProblem& terms = landscape.terms();
  const size_t n = landscape.num_variables();
  const size_t d = landscape.num_objectives();
  if (suits_matrix(terms, sizeof(Score)))
    row_length_ = (n + kBlockSize - 1) / kBlockSize * kBlockSize * d;
  // A flip of a dense problem waits for its row to come from memory, so the narrower the better.
  narrow_matrix_ = zeroed<std::int16_t>(row_length_ / d * row_length_, stop);
  MatrixFiller narrow(narrow_matrix_, row_length_, d);
  for_each_small_term(terms, stop, [&](const SmallTerm& term) {
    if (term.size > 0 && linear_.empty()) linear_.resize(n * d);
    if (term.size == 2 && dense()) narrow.add(term);
    if (term.only_corner == 3) return;
    for (size_t i = 0; i < d; ++i) {
      constant_[i] += term.at(0, i, d);
      for (size_t j = 0; j < term.size; ++j) {
        accumulate(linear_[term.variables[j] * d + i], term.at(1 << j, i, d) - term.at(0, i, d));
      }
    }
  });
  if (dense() && !narrow.finish(stop) && sizeof(Score) > sizeof(std::int16_t)) {
    narrow_matrix_ = Array<std::int16_t>();
    matrix_ = zeroed<Score>(row_length_ / d * row_length_, stop);
    MatrixFiller wide(matrix_, row_length_, d);
    for_each_small_term(terms, stop, [&](const SmallTerm& term) {
      if (term.size == 2) wide.add(term);
    });
    wide.finish(stop);
    largest_pairs_ = wide.largest();
  } else if (dense()) {
    largest_pairs_ = narrow.largest();
  }
  if (!empty() && (!dense() || radius > 1)) list_partners(terms, stop);
}

template <class Score>
void QuadraticTerms<Score>::list_partners(const GridProblem& terms, const StopFlag& stop) {
  const size_t n = terms.num_variables;
  const size_t d = constant_.size();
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
}

template class QuadraticTerms<std::int16_t>;
template class QuadraticTerms<std::int32_t>;
template class QuadraticTerms<std::int64_t>;

}  // namespace hammingball
