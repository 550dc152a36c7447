#pragma once

#include <functional>

#include "hammingball/scores/overlaps.hpp"

namespace hammingball {

/// The subfunctions of at most two variables, merged into one polynomial.
///
/// With s_i the step of variable i, a flip of i scores s_i (linear_i + sum_j pair_ij x_j), and a
/// move scores the sum of its flips plus pair_ij s_i s_j for each pair inside it.
template <class Score>
class QuadraticTerms {
 public:
  QuadraticTerms(const Landscape& landscape, size_t radius, const StopFlag& stop);

  bool empty() const { return linear_.empty(); }
  bool dense() const { return row_length_ != 0; }
  /// A dense problem lists them only for larger moves.
  Span<const Variable> partners(Variable variable) const { return partners_[variable]; }

  /// These two are as in ScorePlan.
  const std::vector<Value>& largest_pairs() const { return largest_pairs_; }
  void weigh_row(Variable variable, const float* weights, float* sums) const {
    with_row(variable, [&](auto row) {
      for (const auto* entry = row.begin(); entry != row.end(); sums += kBlockSize) {
        std::array<float, kBlockSize> block{};
        for (size_t i = 0; i < constant_.size(); ++i, entry += kBlockSize) {
          HAMMINGBALL_NO_UNROLL
          for (unsigned j = 0; j < kBlockSize; ++j)
            block[j] += weights[i] * static_cast<float>(entry[j]);
        }
        std::copy(block.begin(), block.end(), sums);
      }
    });
  }

  /// The view must be all zero.
  template <class View>
  void score_singles(View& view, Value* objectives) const {
    const size_t d = view.d();
    for (size_t i = 0; i < d; ++i) objectives[i] += constant_[i];
    if (empty()) return;
    // First the slopes, which need no signs. Between them, the two ends of a pair count it twice.
    const auto n = static_cast<Variable>(linear_.size() / d);
    for (Variable variable = 0; variable < n; ++variable) {
      view.add(variable, &linear_[variable * d], 1);
      if (view.steps[variable] < 0) add_pairs(view, variable);
    }
    for (size_t i = 0; i < d; ++i) {
      Value twice = 0;
      for (Variable variable = 0; variable < n; ++variable) {
        Score& score = view.at(variable)[i * kBlockSize];
        twice += (Value{score} + linear_[variable * d + i]) * (view.steps[variable] < 0 ? 1 : 0);
        score = static_cast<Score>(score * view.steps[variable]);
      }
      objectives[i] += twice / 2;
    }
  }

  /// The room that score_larger needs: a vector per variable, and one per place in a move.
  size_t scratch_size(size_t radius, size_t d) const {
    return radius == 1 ? 0 : linear_.size() + radius * d;
  }

  /// Consecutive moves share most of their variables. The slopes are kept as if all of a move but
  /// its last variable had flipped, so each score is that of this stem plus one slope.
  template <class View>
  void score_larger(View& view, const ConnectedMoves& moves, size_t size, Score* scratch,
                    const StopFlag& stop) const {
    if (empty()) return;
    const size_t d = view.d();
    Score* const slopes = scratch;
    Score* const stem_scores = scratch + linear_.size();  // By the length of the stem.
    const auto add = [d](Score* sum, const Score* vector, Score factor) {
      for (size_t i = 0; i < d; ++i) sum[i] = static_cast<Score>(sum[i] + factor * vector[i]);
    };
    const auto tilt_partners = [&](Variable variable, int sign) {
      stop.check();
      const Score* pair = pairs_of(variable, d);
      for (const Variable other : partners(variable)) {
        add(slopes + other * d, pair, static_cast<Score>(sign * view.steps[variable]));
        pair += d;
      }
    };
    for (Variable variable = 0; variable < partners_.size(); ++variable) {
      slope(view, variable, slopes + variable * d);
    }
    std::fill_n(stem_scores, d, 0);

    const Variable* stem = nullptr;
    size_t length = 0;
    for (Move move = moves.first_move(size); move < moves.end_move(size); ++move) {
      const auto variables = moves.variables(move, size);
      const auto shared =
          static_cast<size_t>(std::mismatch(stem, stem + length, variables.begin()).first - stem);
      while (length > shared) tilt_partners(stem[--length], -1);
      for (stem = variables.begin(); length + 1 < size; ++length) {
        std::copy_n(stem_scores + length * d, d, stem_scores + (length + 1) * d);
        add(stem_scores + (length + 1) * d, slopes + stem[length] * d, view.steps[stem[length]]);
        tilt_partners(stem[length], 1);
      }
      view.add(move, stem_scores + length * d, 1);
      view.add(move, slopes + stem[length] * d, view.steps[stem[length]]);
    }
  }

  /// With one objective only a change of sign can change a class, and update_singles marks those
  /// blocks itself. Otherwise the caller marks the blocks of all partners.
  bool marks_singles(size_t d) const { return d == 1 && !dense(); }

  /// After a flip. Leaves the variable's own score to the caller.
  template <class Isa, class View>
  void update_singles(View& view, Variable flipped) const {
    const auto change = static_cast<Score>(-view.steps[flipped]);
    if (dense()) {
      with_row(flipped, [&](auto row) { Isa::add_signed_row(view, row, change); });
      return;
    }
    const Score* pair = pairs_of(flipped, view.d());
    for (const Variable other : partners(flipped)) {
      const bool improved = *view.at(other) > 0;
      view.add(other, pair, static_cast<Score>(change * view.steps[other]));
      if (view.d() == 1 && improved != (*view.at(other) > 0)) view.touch(other / kBlockSize);
      pair += view.d();
    }
  }

  template <class View>
  void update_larger(View& view, Variable flipped, Sizes sizes, Overlaps& overlaps,
                     Score* scratch) const {
    const Score step = view.steps[flipped];
    overlaps.add(flipped, sizes, 1);
    const Score* pair = pairs_of(flipped, view.d());
    for (const Variable other : partners(flipped)) {
      const int change = step == view.steps[other] ? -1 : 1;
      for (const Move move : overlaps.moves_with(other, sizes)) {
        view.add_and_touch(move, pair,
                           static_cast<Score>(overlaps.key(move) == 0 ? change : -change));
      }
      pair += view.d();
    }
    slope(view, flipped, scratch);
    overlaps.drain([&](Move move, std::uint32_t /*key*/) {
      view.add_and_touch(move, scratch, static_cast<Score>(2 * step));
    });
  }

  template <int kStage>
  void prefetch(Variable variable, size_t d) const {
    if (dense()) return;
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

  template <class View>
  void add_pairs(View& view, Variable variable) const {
    if (dense()) {
      with_row(variable, [&](auto row) {
        std::transform(row.begin(), row.end(), view.cells, view.cells, std::plus<Score>());
      });
      return;
    }
    const Score* pair = pairs_of(variable, view.d());
    for (const Variable other : partners(variable)) {
      view.add(other, pair, 1);
      pair += view.d();
    }
  }

  template <class Use>
  void with_row(Variable variable, Use use) const {
    if (matrix_.empty()) {
      use(Span<const std::int16_t>(&narrow_matrix_[variable * row_length_], row_length_));
    } else {
      use(Span<const Score>(&matrix_[variable * row_length_], row_length_));
    }
  }

  /// What the objectives gain when the variable goes from 0 to 1.
  template <class View>
  void slope(const View& view, Variable variable, Score* result) const {
    const size_t d = view.d();
    std::copy_n(&linear_[variable * d], d, result);
    const Score* pair = pairs_of(variable, d);
    for (const Variable other : partners(variable)) {
      const Score on = view.steps[other] < 0 ? 1 : 0;
      for (size_t i = 0; i < d; ++i) result[i] = static_cast<Score>(result[i] + on * *pair++);
    }
  }

  void list_partners(const GridProblem& terms, const StopFlag& stop);

  std::vector<Value> constant_;
  Array<Score> linear_;        // One vector per variable.
  Ragged<Variable> partners_;  // Sorted.
  Array<Score> pairs_;         // One vector per entry of partners_.
  // A dense problem has its pairs in one of these, with rows laid out like the scores.
  Array<std::int16_t> narrow_matrix_;
  Array<Score> matrix_;
  size_t row_length_ = 0;
  std::vector<Value> largest_pairs_;
};

}  // namespace hammingball
