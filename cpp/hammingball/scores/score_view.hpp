#pragma once

#include "hammingball/scores/buckets.hpp"

namespace hammingball {

/// The move sizes from `first` to `last`, both included.
struct Sizes {
  size_t first;
  size_t last;
  bool empty() const { return first > last; }
};

/// Where a move's score begins among the cells of a ScoreView.
inline size_t first_cell(Move move, size_t d) {
  return move + (move & ~(kBlockSize - 1)) * (d - 1);
}

/// A view of one climber's scores, for the subfunctions to write on.
///
/// A block holds the first objective of its eight moves, then the second, and so on: one vector
/// register per objective. kObjectives is their number, or 0 when it is known only at run time.
template <class ScoreType, size_t kObjectives, bool kMarks>
struct ScoreView {
  using Score = ScoreType;

  Score* cells;
  const Score* steps;  // Per variable, what a flip adds to it: 1 while it is 0, else -1.
  size_t num_objectives;
  Buckets::Marker marker;

  size_t d() const { return kObjectives != 0 ? kObjectives : num_objectives; }
  Score* block(Block index) const { return cells + size_t{index} * kBlockSize * d(); }
  /// Objective i of the move is at [i * kBlockSize].
  Score* at(Move move) const { return cells + first_cell(move, d()); }
  bool holds(Literal literal) const {
    return (steps[variable_of(literal)] < 0) != is_negated(literal);
  }

  void add(Move move, const Score* vector, Score factor) const {
    Score* score = at(move);
    for (size_t i = 0; i < d(); ++i) {
      score[i * kBlockSize] = static_cast<Score>(score[i * kBlockSize] + factor * vector[i]);
    }
  }

  void touch([[maybe_unused]] Block index) {
    if constexpr (kMarks) marker.touch(index);
  }

  void add_and_touch(Move move, const Score* vector, Score factor) {
    add(move, vector, factor);
    touch(move / kBlockSize);
  }
};

}  // namespace hammingball
