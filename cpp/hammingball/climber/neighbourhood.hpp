#pragma once

#include <optional>

#include "hammingball/climber/constraint_rows.hpp"
#include "hammingball/scores/scores.hpp"

namespace hammingball {

/// Counts the stored moves size by size, and what they would cost, without allocating them.
class MoveCensus {
 public:
  MoveCensus(const Landscape& landscape, const CooccurrenceGraph& graph, size_t num_climbers,
             const StopFlag& stop = StopFlag::never());

  /// Counts the next size and returns true, or returns false if that would pass `max_moves` in
  /// all or the memory limit.
  bool grow(size_t max_moves = kMaxStoredMoves, const StopFlag& stop = StopFlag::never());

  const std::vector<size_t>& counts() const { return counts_; }
  size_t radius() const { return counts_.size(); }
  size_t score_bytes() const { return widths_.bytes(radius()); }
  size_t num_moves() const { return std::accumulate(counts_.begin(), counts_.end(), size_t{0}); }
  /// An estimate for the moves and all climbers together.
  double bytes() const { return bytes_at(radius()); }

  /// After grow has failed, explains why `wanted` does not fit.
  std::string refusal(size_t wanted) const;

 private:
  double bytes_per_move(size_t size, size_t radius) const;
  double bytes_at(size_t radius) const;

  const CooccurrenceGraph& graph_;
  ScoreWidths widths_;
  size_t num_objectives_;
  size_t num_climbers_;
  double narrow_tables_per_variable_ = 0;
  std::vector<size_t> counts_;
  size_t refused_count_ = 0;
};

struct NeighbourhoodOptions {
  size_t radius = 1;
  /// If given, the radius shrinks until this many moves are stored, or only the single flips.
  std::optional<size_t> max_moves;
  size_t num_climbers = 1;
};

/// Everything about a landscape that climbers of one radius share. Immutable.
class Neighbourhood {
 public:
  /// Throws TooLargeError, before storing any move, if they would pass the memory limit.
  /// It builds the landscape's graph unless it is given one.
  Neighbourhood(std::shared_ptr<const Landscape> landscape, const NeighbourhoodOptions& options,
                const StopFlag& stop = StopFlag::never(),
                std::shared_ptr<const CooccurrenceGraph> graph = {});

  const Landscape& landscape() const { return *landscape_; }
  const CooccurrenceGraph& graph() const { return *graph_; }
  const ConnectedMoves& moves() const { return *moves_; }
  const ScorePlan& plan() const { return *plan_; }
  const ConstraintRows& constraints() const { return constraints_; }

 private:
  std::shared_ptr<const Landscape> landscape_;
  std::shared_ptr<const CooccurrenceGraph> graph_;
  ConstraintRows constraints_;
  std::unique_ptr<ConnectedMoves> moves_;
  std::unique_ptr<ScorePlan> plan_;
};

}  // namespace hammingball
