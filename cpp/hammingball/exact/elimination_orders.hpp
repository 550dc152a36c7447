#pragma once

#include "hammingball/exact/elimination_order.hpp"

namespace hammingball {

/// The orders that a landscape's eliminations choose from, and the graph that they are for.
class EliminationOrders {
 public:
  /// Throws TooLargeError, with the width found, if the landscape is too wide. Both must outlive
  /// it.
  EliminationOrders(const Landscape& landscape, const CooccurrenceGraph& objectives_graph,
                    Budget& budget);

  const Landscape& landscape() const { return landscape_; }
  /// The variables of each constraint are joined too.
  const CooccurrenceGraph& graph() const {
    return graph_with_constraints_ ? *graph_with_constraints_ : objectives_graph_;
  }
  const Ragged<Variable>& constraint_scopes() const { return constraint_scopes_; }

  const EliminationOrder& cheapest() const { return frontier_within(1); }
  /// Prefers an order that avoids sums of fronts, even if it is a little wider.
  const EliminationOrder& for_fronts() const { return frontier_within(kCostOfSummingFronts); }

 private:
  static constexpr double kCostOfSummingFronts = 16;

  bool frontier_is_usable() const {
    return frontier_.complete && frontier_.width <= kMaxEliminationWidth;
  }
  /// The frontier order, if it costs at most so many times the other.
  const EliminationOrder& frontier_within(double factor) const;

  const Landscape& landscape_;
  const CooccurrenceGraph& objectives_graph_;
  Ragged<Variable> constraint_scopes_;
  std::optional<CooccurrenceGraph> graph_with_constraints_;
  EliminationOrder frontier_;
  EliminationOrder min_fill_;
};

}  // namespace hammingball
