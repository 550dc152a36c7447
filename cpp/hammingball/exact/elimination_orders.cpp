#include "hammingball/exact/elimination_orders.hpp"

#include <string>

namespace hammingball {
namespace {

[[noreturn]] void refuse(size_t width, bool at_least) {
  throw TooLargeError("too wide for variable elimination: the width found is " +
                      std::string(at_least ? "at least " : "") + std::to_string(width) +
                      ", and the limit is " + std::to_string(kMaxEliminationWidth));
}

Ragged<Variable> scopes_of_constraints(const Constraints<Value>& constraints, Budget& budget) {
  Ragged<Variable> scopes;
  const auto& starts = constraints.coefficients.starts;
  for (size_t i = 0; i < constraints.size(); ++i) {
    for (const Literal literal : constraints.products.rows(starts[i], starts[i + 1])) {
      scopes.items.push_back(variable_of(literal));
    }
    scopes.close_row_as_set();
    budget.spend_moves(1);
    if (scopes[i].size() > kMaxEliminationWidth + 1) refuse(scopes[i].size() - 1, true);
  }
  return scopes;
}

void refuse_if_plainly_too_wide(const CooccurrenceGraph& graph) {
  size_t longest = 0;
  for (size_t i = 0; i < graph.num_cliques(); ++i) {
    longest = std::max(longest, graph.clique(i).size());
  }
  if (longest != 0) refuse(longest - 1, true);

  // Each variable takes no more edges away than the width. Nearer the limit, a search for an
  // order is cheap, and tells users more.
  constexpr size_t kFarTooWide = 4 * kMaxEliminationWidth;
  if (const size_t bound = graph.num_edges() / graph.num_variables(); bound > kFarTooWide)
    refuse(bound, true);
  if (graph.num_variables() > kLargeGraph / 2) {
    if (const size_t bound = width_lower_bound(graph); bound > kMaxEliminationWidth) {
      refuse(bound, true);
    }
  }
}

}  // namespace

EliminationOrders::EliminationOrders(const Landscape& landscape,
                                     const CooccurrenceGraph& objectives_graph, Budget& budget)
    : landscape_(landscape),
      objectives_graph_(objectives_graph),
      constraint_scopes_(scopes_of_constraints(landscape.terms().constraints, budget)) {
  constexpr double kCostOfASecondOrder = 256;  // Per variable.
  if (landscape.constrained()) {
    graph_with_constraints_.emplace(landscape, budget.stop_flag(), constraint_scopes_);
  }
  refuse_if_plainly_too_wide(graph());

  frontier_ = frontier_order(graph(), budget);
  const size_t n = landscape.num_variables();
  if (frontier_is_usable() && n > kLargeGraph &&
      frontier_.cost <= kCostOfASecondOrder * static_cast<double>(n)) {
    return;
  }
  min_fill_ = min_fill_order(graph(), budget);
  if (!frontier_is_usable() && !min_fill_.complete) refuse(frontier_.width, !frontier_.complete);
}

const EliminationOrder& EliminationOrders::frontier_within(double factor) const {
  const bool too_dear = min_fill_.complete && frontier_.cost > factor * min_fill_.cost;
  return frontier_is_usable() && !too_dear ? frontier_ : min_fill_;
}

}  // namespace hammingball
