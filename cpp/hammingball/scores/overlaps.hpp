#pragma once

#include "hammingball/scores/score_view.hpp"

namespace hammingball {

/// The moves of two or more variables that contain each variable.
class MovesByVariable {
 public:
  MovesByVariable() = default;
  MovesByVariable(const ConnectedMoves& moves, const StopFlag& stop)
      : sizes_(moves.radius() - 1),
        moves_(Ragged<Move>::grouped(moves.end_move(1) * sizes_, stop, [&](auto emit) {
          for (size_t size = 2; size <= moves.radius(); ++size) {
            for (Move move = moves.first_move(size); move < moves.end_move(size); ++move) {
              for (const Variable v : moves.variables(move, size)) emit(row(v, size), move);
            }
          }
        })) {}

  bool empty() const { return moves_.items.empty(); }
  Span<const Move> operator()(Variable variable, Sizes sizes) const {
    return moves_.rows(row(variable, sizes.first), row(variable, sizes.last) + 1);
  }

 private:
  size_t row(Variable variable, size_t size) const { return variable * sizes_ + size - 2; }

  size_t sizes_ = 0;
  Ragged<Move> moves_;
};

/// Works out on the spot how the larger moves overlap a subfunction. Storing that would take
/// memory cubic in n on a dense problem.
class Overlaps {
 public:
  Overlaps(const MovesByVariable& moves_with, size_t num_moves, const StopFlag& stop)
      : moves_with_(moves_with),
        keys_(zeroed<std::uint32_t>(moves_with.empty() ? 0 : num_moves, stop)) {}

  Span<const Move> moves_with(Variable variable, Sizes sizes) const {
    return moves_with_(variable, sizes);
  }

  /// Adds a positive amount to the key of each move that contains the variable.
  void add(Variable variable, Sizes sizes, std::uint32_t amount) {
    for (const Move move : moves_with_(variable, sizes)) {
      if (keys_[move] == 0) met_.push_back(move);
      keys_[move] += amount;
    }
  }

  std::uint32_t key(Move move) const { return keys_[move]; }

  /// Calls visit(move, key) for each move that has a key, and clears the keys.
  template <class Visit>
  void drain(Visit visit) {
    for (const Move move : met_) {
      visit(move, keys_[move]);
      keys_[move] = 0;
    }
    met_.clear();
  }

 private:
  const MovesByVariable& moves_with_;
  Array<std::uint32_t> keys_;
  std::vector<Move> met_;
};

}  // namespace hammingball
