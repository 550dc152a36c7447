#pragma once

#include "hammingball/run/worker.hpp"

namespace hammingball {

/// Offers the archive the neighbours of its own points, which reaches the points that no weighted
/// sum favours. Larger moves are tried once the smaller ones have been tried everywhere.
class ParetoLocalSearch {
 public:
  explicit ParetoLocalSearch(Worker& worker)
      : worker_(worker),
        moves_(worker.climber().neighbourhood().moves()),
        // Whether a larger move stays feasible cannot be read off the slacks.
        next_serials_(worker.landscape().constrained() ? 1 : moves_.radius()),
        values_(worker.landscape().num_objectives()) {}

  /// Returns early, and false, when every point has been explored.
  bool run(double deadline) {
    for (size_t size = 1; size <= next_serials_.size();) {
      if (worker_.now() >= deadline) return true;
      const Slot slot = next_unexplored(next_serials_[size - 1]);
      if (slot != kNoSlot) explore(slot, size);
      size = slot == kNoSlot ? size + 1 : 1;
    }
    return false;
  }

 private:
  /// The workers divide the points by their serial numbers.
  Slot next_unexplored(std::uint64_t& serial) const {
    for (Slot slot = 0; (slot = worker_.archive().first_since(serial)) != kNoSlot;) {
      serial = worker_.archive().serial(slot) + 1;
      if (serial % worker_.team_size() == worker_.index()) return slot;
    }
    serial = worker_.archive().num_serials();
    return kNoSlot;
  }

  void explore(Slot slot, size_t size) {
    Climber& climber = worker_.climber();
    const bool constrained = worker_.landscape().constrained();
    worker_.go_to_slot(slot);
    climber.score_size(size);
    for (Move move = moves_.first_move(size); move < moves_.end_move(size); ++move) {
      worker_.spend(1);
      climber.read_score(move, values_.data());
      if (*std::max_element(values_.begin(), values_.end()) <= 0) continue;
      if (constrained && climber.slacks().flip_violates(move)) continue;
      for (size_t i = 0; i < values_.size(); ++i) values_[i] += climber.objectives()[i];
      if (worker_.covered(values_.data(), hints_[move % hints_.size()])) continue;
      // The score gives the neighbour's point, so only its bits need to be visited.
      for (const Variable variable : moves_.variables(move, size)) climber.trail().flip(variable);
      worker_.offer(values_.data(), climber.trail());
      for (const Variable variable : moves_.variables(move, size)) climber.trail().flip(variable);
    }
    climber.pause();
  }

  Worker& worker_;
  const ConnectedMoves& moves_;
  std::vector<std::uint64_t> next_serials_;  // Per move size, where the unexplored points begin.
  std::vector<Value> values_;
  // What covered a move from the last point often covers it from the next.
  std::vector<Slot> hints_ = std::vector<Slot>(16384);
};

}  // namespace hammingball
