#include "hammingball/exact/rounded_ties.hpp"

namespace hammingball {

void settle_rounded_ties(const Landscape& landscape, Archive& archive, const StopFlag& stop) {
  const size_t d = landscape.num_objectives();
  std::vector<double> margins(d);
  for (size_t i = 0; i < d; ++i) margins[i] = 2 * landscape.rounding(i);
  if (archive.size() < 2 || *std::max_element(margins.begin(), margins.end()) == 0) return;

  // Of two such points the better comes first: by the exact objectives, then by the others' sum.
  const Front& front = archive.front();
  std::vector<Slot> slots = front.sorted_slots();
  std::vector<double> sums(front.num_slots());
  for (const Slot slot : slots) {
    for (size_t i = 0; i < d; ++i) {
      if (margins[i] > 0) sums[slot] += (front[slot][i] - front[slots[0]][i]) / margins[i];
    }
  }
  std::stable_sort(slots.begin(), slots.end(), [&](Slot a, Slot b) {
    stop.check();
    for (size_t i = 0; i < d; ++i) {
      if (margins[i] == 0 && front[a][i] != front[b][i]) return front[a][i] > front[b][i];
    }
    return sums[a] > sums[b];
  });

  Front kept(d);
  std::vector<Slot> dropped;
  std::vector<double> lowered(d);
  Slot hint = 0;
  for (const Slot slot : slots) {
    stop.check();
    for (size_t i = 0; i < d; ++i) lowered[i] = front[slot][i] - margins[i];
    if (kept.covers(lowered.data(), hint)) {
      dropped.push_back(slot);
    } else {
      kept.insert(front[slot]);
    }
  }
  archive.remove(dropped);
}

}  // namespace hammingball
