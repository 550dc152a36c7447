#pragma once

#include "hammingball/moves/cooccurrence_graph.hpp"

namespace hammingball {

/// The number of a stored move. Move v, for v below n, flips variable v alone.
using Move = std::uint32_t;

/// Moves are scored and classified a block at a time: move m is lane m % 8 of block m / 8.
using Block = std::uint32_t;
inline constexpr unsigned kBlockSize = 8;

/// The connected sets of `size` variables, counted without storing them. The count stops soon
/// after it passes `cutoff`.
size_t count_connected_moves(const CooccurrenceGraph& graph, size_t size, size_t cutoff,
                             const StopFlag& stop = StopFlag::never());

/// Every connected set of at most `radius` variables, once.
///
/// Moves are numbered by size and then by smallest variable, so the moves that touch one
/// subfunction tend to share blocks. Each size starts a new block; the lanes left over are unused.
class ConnectedMoves {
 public:
  /// counts[s - 1] is the number of moves of size s, from count_connected_moves. The graph must
  /// outlive the moves.
  ConnectedMoves(const CooccurrenceGraph& graph, const std::vector<size_t>& counts,
                 const StopFlag& stop = StopFlag::never());

  const CooccurrenceGraph& graph() const { return graph_; }
  size_t radius() const { return levels_.size(); }
  size_t num_moves() const;
  size_t num_blocks() const { return end_block(radius()); }

  Move first_move(size_t size) const { return levels_[size - 1].first; }
  Move end_move(size_t size) const { return levels_[size - 1].end; }
  Block first_block(size_t size) const { return first_move(size) / kBlockSize; }
  Block end_block(size_t size) const { return (end_move(size) + kBlockSize - 1) / kBlockSize; }

  Span<const Variable> variables(Move move, size_t size) const {
    const Level& level = levels_[size - 1];
    return {&level.variables[(move - level.first) * size], size};
  }

 private:
  struct Level {
    Move first;
    Move end;
    Array<Variable> variables;  // One move after another.
  };

  const CooccurrenceGraph& graph_;
  std::vector<Level> levels_;
};

}  // namespace hammingball
