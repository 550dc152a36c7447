#pragma once

#include "hammingball/scores/overlaps.hpp"

namespace hammingball {

/// The subfunctions of at most two variables, merged into one polynomial.
///
/// With s_i the step of variable i, a flip of i scores s_i (linear_i + sum_j pair_ij x_j), and a
/// move scores the sum of its flips plus pair_ij s_i s_j for each pair inside it.
template <class Score>
class QuadraticTerms {
 public:
  QuadraticTerms(const Landscape& landscape, const StopFlag& stop);

  bool empty() const { return linear_.empty(); }
  bool dense() const { return !matrix_.empty(); }
  Span<const Variable> partners(Variable variable) const { return partners_[variable]; }

  /// The sheet must be all zero.
  template <class Sheet>
  void score_singles(Sheet& sheet, Value* objectives) const {
    const size_t d = sheet.d();
    for (size_t i = 0; i < d; ++i) objectives[i] += constant_[i];
    if (empty()) return;
    for (Variable variable = 0; variable < partners_.size(); ++variable) {
      sheet.add(variable, &linear_[variable * d], sheet.steps[variable]);
    }
    // Switching the ones on in turn counts each pair once, when its second variable arrives.
    for (Variable variable = 0; variable < partners_.size(); ++variable) {
      if (sheet.steps[variable] > 0) continue;
      for (size_t i = 0; i < d; ++i) objectives[i] -= sheet.at(variable)[i * kLanes];
      update_partners(sheet, variable, 1);
    }
  }

  template <class Sheet>
  void score_larger(Sheet& sheet, const ConnectedMoves& moves, size_t size,
                    const Overlaps& overlaps, Score* scratch, const StopFlag& stop) const {
    if (empty()) return;
    for (Variable variable = 0; variable < partners_.size(); ++variable) {
      stop.check();
      slope(sheet, variable, scratch);
      for (const Move move : overlaps.moves_with(variable, {size, size})) {
        sheet.add(move, scratch, sheet.steps[variable]);
        for (const Variable other : moves.variables(move, size)) {
          if (other < variable) add_pair(sheet, move, variable, other);
        }
      }
    }
  }

  /// After a flip. Leaves the variable's own score, and marking the blocks, to the caller.
  template <class Sheet>
  void update_singles(Sheet& sheet, Variable flipped) const {
    update_partners(sheet, flipped, static_cast<Score>(-sheet.steps[flipped]));
  }

  template <class Sheet>
  void update_larger(Sheet& sheet, Variable flipped, Sizes sizes, Overlaps& overlaps,
                     Score* scratch) const {
    const Score step = sheet.steps[flipped];
    overlaps.add(flipped, sizes, 1);
    const Score* pair = pairs_of(flipped, sheet.d());
    for (const Variable other : partners(flipped)) {
      const int change = step == sheet.steps[other] ? -1 : 1;
      for (const Move move : overlaps.moves_with(other, sizes)) {
        sheet.add_and_touch(move, pair,
                            static_cast<Score>(overlaps.key(move) == 0 ? change : -change));
      }
      pair += sheet.d();
    }
    slope(sheet, flipped, scratch);
    overlaps.drain([&](Move move, std::uint32_t /*key*/) {
      sheet.add_and_touch(move, scratch, static_cast<Score>(2 * step));
    });
  }

  template <int kStage>
  void prefetch(Variable variable, size_t d) const {
    if constexpr (kStage == 0) prefetch_line(&partners_.starts[variable]);
    if constexpr (kStage == 1) {
      prefetch_ends(partners(variable));
      prefetch_line(pairs_of(variable, d));
    }
  }

 private:
  const Score* pairs_of(Variable variable, size_t d) const {
    return pairs_.data() + size_t{partners_.starts[variable]} * d;
  }

  template <class Sheet>
  void update_partners(Sheet& sheet, Variable variable, Score change) const {
    if (dense()) {
      add_row(sheet.cells, &matrix_[variable * row_length_], sheet.steps, sheet.d(), change);
      return;
    }
    const Score* pair = pairs_of(variable, sheet.d());
    for (const Variable other : partners(variable)) {
      sheet.add(other, pair, static_cast<Score>(change * sheet.steps[other]));
      pair += sheet.d();
    }
  }

  /// Written for the compiler to vectorise: the signs are applied without multiplying.
  void add_row(Score* __restrict cells, const Score* __restrict row, const Score* __restrict steps,
               size_t d, Score change) const {
    for (const Score* end = row + row_length_; row != end; steps += kLanes) {
      for (size_t i = 0; i < d; ++i, row += kLanes, cells += kLanes) {
#pragma GCC unroll 1
        for (size_t lane = 0; lane < kLanes; ++lane) {
          const Score sign = steps[lane] == change ? 0 : -1;
          cells[lane] = static_cast<Score>(cells[lane] + ((row[lane] ^ sign) - sign));
        }
      }
    }
  }

  /// What the objectives gain when the variable goes from 0 to 1.
  template <class Sheet>
  void slope(const Sheet& sheet, Variable variable, Score* result) const {
    const size_t d = sheet.d();
    std::copy_n(&linear_[variable * d], d, result);
    const Score* pair = pairs_of(variable, d);
    for (const Variable other : partners(variable)) {
      const Score on = sheet.steps[other] < 0 ? 1 : 0;
      for (size_t i = 0; i < d; ++i) result[i] = static_cast<Score>(result[i] + on * *pair++);
    }
  }

  template <class Sheet>
  void add_pair(Sheet& sheet, Move move, Variable a, Variable b) const {
    const auto row = partners(a);
    const Variable* found = std::lower_bound(row.begin(), row.end(), b);
    if (found == row.end() || *found != b) return;
    sheet.add(move, pairs_of(a, sheet.d()) + static_cast<size_t>(found - row.begin()) * sheet.d(),
              static_cast<Score>(sheet.steps[a] * sheet.steps[b]));
  }

  void build_matrix(size_t d);

  std::vector<Value> constant_;
  Array<Score> linear_;        // One vector per variable.
  Ragged<Variable> partners_;  // Sorted.
  Array<Score> pairs_;         // One vector per entry of partners_.
  Array<Score> matrix_;        // On dense problems, the pairs again: rows laid out like the scores.
  size_t row_length_ = 0;
};

}  // namespace hammingball
