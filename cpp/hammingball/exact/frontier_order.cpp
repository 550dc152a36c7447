#include "hammingball/exact/elimination_order.hpp"

namespace hammingball {
namespace {

constexpr size_t kMostWorkPastLimit = 2'000'000;  // A few milliseconds.
constexpr size_t kVariablesInAllAttempts = 20'000;

class FrontierSearch {
 public:
  FrontierSearch(const CooccurrenceGraph& graph, Budget& budget)
      : graph_(graph), budget_(budget), reached_(graph.num_variables()) {
    for (Variable v = 0; v < graph.num_variables(); ++v) {
      unreached_neighbours_.push_back(static_cast<std::uint32_t>(graph.neighbours(v).size()));
    }
  }

  /// Ties go to the variable that has waited longest, or with `newest_first` to the latest.
  EliminationOrder run(Variable start, bool newest_first) {
    const size_t n = graph_.num_variables();
    EliminationOrder order;
    size_t work_past_limit = 0;
    while (order.variables.size() < n) {
      while (frontier_.empty() && reached_[start]) start = static_cast<Variable>((start + 1) % n);
      if (frontier_.empty()) reach(start);
      auto next = frontier_.begin();
      for (auto other = next + 1; other != frontier_.end(); ++other) {
        if (unreached_neighbours_[*other] < unreached_neighbours_[*next] + (newest_first ? 1 : 0)) {
          next = other;
        }
      }
      const Variable variable = *next;
      frontier_.erase(next);
      for (const Variable other : graph_.neighbours(variable)) {
        if (!reached_[other]) reach(other);
      }
      order.append(variable, frontier_.size());
      budget_.spend_moves(1 + static_cast<double>(frontier_.size()) / 64);
      // The order is useless past the limit, but going on a little tells users how far off it is.
      if (order.width > kMaxEliminationWidth) work_past_limit += frontier_.size();
      if (work_past_limit > kMostWorkPastLimit) return order;
    }
    order.complete = true;
    return order;
  }

 private:
  void reach(Variable variable) {
    reached_[variable] = true;
    frontier_.push_back(variable);
    for (const Variable other : graph_.neighbours(variable)) --unreached_neighbours_[other];
  }

  const CooccurrenceGraph& graph_;
  Budget& budget_;
  std::vector<bool> reached_;
  std::vector<std::uint32_t> unreached_neighbours_;
  std::vector<Variable> frontier_;
};

}  // namespace

EliminationOrder frontier_order(const CooccurrenceGraph& graph, Budget& budget) {
  const size_t n = graph.num_variables();
  EliminationOrder best = FrontierSearch(graph, budget).run(0, false);
  if (best.width > 2 * kMaxEliminationWidth) return best;
  const size_t attempts = std::min(2 * n, kVariablesInAllAttempts / n);
  for (size_t i = 1; i < attempts; ++i) {
    auto order =
        FrontierSearch(graph, budget).run(static_cast<Variable>(i * n / attempts), i % 2 == 1);
    if (order.complete && (!best.complete || order.cost < best.cost)) best = std::move(order);
  }
  return best;
}

}  // namespace hammingball
