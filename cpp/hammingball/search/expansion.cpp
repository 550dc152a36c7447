#include "hammingball/search/expansion.hpp"

namespace hammingball {

double expansion_of(const Neighbourhood& neighbourhood, Random& random) {
  constexpr int kNumBalls = 8;
  const CooccurrenceGraph& graph = neighbourhood.graph();
  const ConstraintRows& rows = neighbourhood.constraints();
  const size_t volume = std::min<size_t>(512, graph.num_variables() / 3 + 1);
  double surface = 0;
  for (int sample = 0; sample < kNumBalls; ++sample) {
    Bits seen(graph.num_variables());
    Bits clique_seen(graph.num_cliques());
    Bits row_seen(rows.size());
    std::vector<Variable> reached{static_cast<Variable>(random.below(graph.num_variables()))};
    seen.flip(reached[0]);
    size_t inside = 0;
    for (; inside < std::min(volume, reached.size()) && reached.size() < 2 * volume; ++inside) {
      const auto reach_one = [&](Variable other) {
        if (!seen[other]) reached.push_back(other);
        seen.set(other, true);
      };
      const auto reach = [&](Span<const Variable> others) {
        std::for_each(others.begin(), others.end(), reach_one);
      };
      reach(graph.neighbours(reached[inside]));
      for (const auto index : graph.cliques_of(reached[inside])) {
        if (!clique_seen[index]) reach(graph.clique(index));
        clique_seen.set(index, true);
      }
      for (const auto& use : rows.repaired_uses(reached[inside])) {
        if (row_seen[use.row]) continue;
        row_seen.flip(use.row);
        for (const auto member : rows.members(use.row)) reach_one(member.variable);
      }
    }
    surface += static_cast<double>(std::min(reached.size() - inside, volume));
  }
  return surface / kNumBalls / static_cast<double>(volume);
}

}  // namespace hammingball
