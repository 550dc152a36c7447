#include <queue>
#include <unordered_set>

#include "hammingball/exact/elimination_order.hpp"

namespace hammingball {
namespace {

/// A graph that variables can be eliminated from. Lists drop eliminated variables lazily, so that
/// a variable with very many neighbours does not make this quadratic.
class ShrinkingGraph {
 public:
  ShrinkingGraph(const CooccurrenceGraph& graph, Budget& budget) : gone_(graph.num_variables()) {
    for (Variable v = 0; v < graph.num_variables(); ++v) {
      const auto row = graph.neighbours(v);
      lists_.emplace_back(row.begin(), row.end());
      degrees_.push_back(static_cast<std::uint32_t>(row.size()));
      edge_ends_ += row.size();
      budget.spend_moves(1);
    }
  }

  bool gone(Variable v) const { return gone_[v]; }
  size_t degree(Variable v) const { return degrees_[v]; }
  size_t num_edges() const { return edge_ends_ / 2; }

  const std::vector<Variable>& neighbours(Variable v) {
    auto& list = lists_[v];
    list.erase(std::remove_if(list.begin(), list.end(), [&](Variable u) { return gone_[u]; }),
               list.end());
    return list;
  }

  /// Calls visit(a, b) for each pair of the variable's neighbours that is not joined.
  template <class Visit>
  void for_each_missing_edge(Variable v, Visit visit) {
    const auto& near = neighbours(v);
    for (auto a = near.begin(); a != near.end(); ++a) {
      for (auto b = a + 1; b != near.end(); ++b) {
        if (!joined(*a, *b)) visit(*a, *b);
      }
    }
  }

  /// Joins the variable's neighbours to each other, and returns them.
  std::vector<Variable> eliminate(Variable v) {
    for_each_missing_edge(v, [&](Variable a, Variable b) {
      lists_[a].push_back(b);
      lists_[b].push_back(a);
      ++degrees_[a];
      ++degrees_[b];
      edge_ends_ += 2;
    });
    gone_[v] = true;
    edge_ends_ -= 2 * degree(v);
    for (const Variable other : lists_[v]) {
      if (2 * size_t{--degrees_[other]} < lists_[other].size()) neighbours(other);
    }
    return std::move(lists_[v]);
  }

 private:
  bool joined(Variable a, Variable b) {
    if (lists_[a].size() > lists_[b].size()) std::swap(a, b);
    const auto& list = lists_[a];
    const std::uint64_t key = std::uint64_t{std::min(a, b)} << 32U | std::max(a, b);
    const bool costly = list.size() > 128;
    if (costly && joined_hubs_.count(key) != 0) return true;
    const bool found = std::count(list.begin(), list.end(), b) != 0;
    if (costly && found) joined_hubs_.insert(key);
    return found;
  }

  std::vector<std::vector<Variable>> lists_;
  std::vector<std::uint32_t> degrees_;
  std::vector<bool> gone_;
  std::unordered_set<std::uint64_t> joined_hubs_;
  size_t edge_ends_ = 0;
};

}  // namespace

EliminationOrder min_fill_order(const CooccurrenceGraph& graph, Budget& budget) {
  const size_t n = graph.num_variables();
  EliminationOrder order;
  // A graph of width w has fewer than w edges per variable.
  const auto may_fit = [&](size_t num_edges) {
    return num_edges <= kMaxEliminationWidth * (n - order.variables.size());
  };
  if (!may_fit(graph.num_edges())) return order;
  require_memory(static_cast<double>(80 * n + 16 * graph.num_edges()), "an elimination order");
  ShrinkingGraph rest(graph, budget);
  // A queue per key: the missing edges, then the degree. Outdated entries are skipped.
  constexpr size_t kDegrees = kMaxEliminationWidth + 1;
  constexpr size_t kNoKey = kDegrees * kDegrees * kDegrees;
  std::vector<std::vector<Variable>> queues(kNoKey);
  std::vector<size_t> keys(n, kNoKey);
  size_t lowest = 0;
  const auto rate = [&](Variable v) {
    size_t key = rest.degree(v) < kDegrees ? rest.degree(v) : kNoKey;
    if (key != kNoKey && n <= kLargeGraph) {
      budget.spend_moves(static_cast<double>(key * key) / 16);
      rest.for_each_missing_edge(v, [&](Variable, Variable) { key += kDegrees; });
    }
    if (key != keys[v] && key != kNoKey) queues[key].push_back(v);
    lowest = std::min(lowest, keys[v] = key);
  };
  for (Variable v = 0; v < n; ++v) rate(v);

  while (lowest < kNoKey && may_fit(rest.num_edges())) {
    if (queues[lowest].empty()) {
      ++lowest;
      continue;
    }
    const Variable v = queues[lowest].back();
    queues[lowest].pop_back();
    if (rest.gone(v) || keys[v] != lowest) continue;
    order.append(v, rest.degree(v));
    budget.spend_moves(2 + static_cast<double>(rest.degree(v) * rest.degree(v)) / 8);
    for (const Variable other : rest.eliminate(v)) rate(other);
  }
  order.complete = order.variables.size() == n;
  return order;
}

}  // namespace hammingball
