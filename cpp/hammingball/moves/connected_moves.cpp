#include "hammingball/moves/connected_moves.hpp"

namespace hammingball {
namespace {

/// Grows each connected set from its smallest variable. A variable becomes a candidate when the
/// first of its neighbours joins, and a set may only add candidates that came after its newest
/// member. That gives every set one history, so none is found twice (Wernicke's ESU).
class Enumeration {
 public:
  Enumeration(const CooccurrenceGraph& graph, size_t size, const StopFlag& stop)
      : graph_(graph), size_(size), stop_(stop), is_candidate_(graph.num_variables()) {}

  /// Calls visit(stem, tips): each tip completes the stem to one set. Stops when it returns false.
  template <class Visit>
  void run(Visit visit) {
    for (Variable root = 0; root < graph_.num_variables(); ++root) {
      candidates_.assign(1, root);
      if (!grow(0, visit)) return;
    }
  }

 private:
  template <class Visit>
  bool grow(size_t first_candidate, Visit& visit) {
    const size_t end = candidates_.size();
    if (stem_.size() + 1 == size_) {
      return visit(
          stem_, Span<const Variable>(candidates_.data() + first_candidate, end - first_candidate));
    }
    for (size_t i = first_candidate; i < end; ++i) {
      stop_.check();
      stem_.push_back(candidates_[i]);
      graph_.for_each_neighbour(stem_.back(), [&](Variable other) {
        if (other <= stem_.front() || is_candidate_[other] != 0) return;
        is_candidate_[other] = 1;
        candidates_.push_back(other);
      });
      if (!grow(i + 1, visit)) return false;
      for (; candidates_.size() > end; candidates_.pop_back()) {
        is_candidate_[candidates_.back()] = 0;
      }
      stem_.pop_back();
    }
    return true;
  }

  const CooccurrenceGraph& graph_;
  size_t size_;
  const StopFlag& stop_;
  std::vector<Variable> stem_;
  std::vector<Variable> candidates_;
  std::vector<std::uint16_t> is_candidate_;
};

}  // namespace

size_t count_connected_moves(const CooccurrenceGraph& graph, size_t size, size_t cutoff,
                             const StopFlag& stop) {
  if (size == 1) return graph.num_variables();
  size_t count = 0;
  Enumeration(graph, size, stop).run([&](const auto& /*stem*/, Span<const Variable> tips) {
    count += tips.size();
    return count <= cutoff;
  });
  return count;
}

ConnectedMoves::ConnectedMoves(const CooccurrenceGraph& graph, const std::vector<size_t>& counts,
                               const StopFlag& stop)
    : graph_(graph) {
  for (size_t size = 1; size <= counts.size(); ++size) {
    const Move first = size == 1 ? 0 : end_block(size - 1) * kBlockSize;
    Array<Variable> variables;
    variables.reserve(counts[size - 1] * size);
    Enumeration(graph, size, stop).run([&](const auto& stem, Span<const Variable> tips) {
      for (const Variable tip : tips) {
        for (const Variable variable : stem) variables.push_back(variable);
        variables.push_back(tip);
      }
      return true;
    });
    const auto end = static_cast<Move>(first + variables.size() / size);
    levels_.push_back({first, end, std::move(variables)});
  }
}

size_t ConnectedMoves::num_moves() const {
  size_t count = 0;
  for (const Level& level : levels_) count += level.end - level.first;
  return count;
}

}  // namespace hammingball
