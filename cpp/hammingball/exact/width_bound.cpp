#include <array>
#include <bitset>

#include "hammingball/exact/elimination_order.hpp"

namespace hammingball {

size_t width_lower_bound(const CooccurrenceGraph& graph) {
  // Grow regions from scattered seeds. Contracting each to a point cannot raise the width, and the
  // width of what remains is at least its smallest degree.
  constexpr size_t kRegions = 64;
  constexpr size_t kMaxVisits = 2'000'000;
  const size_t n = graph.num_variables();
  if (n < kRegions) return 0;
  std::vector<std::uint8_t> region_of(n, kRegions);
  std::vector<Variable> queue;
  for (size_t region = 0; region < kRegions; ++region) {
    queue.push_back(static_cast<Variable>(region * n / kRegions));
    region_of[queue.back()] = static_cast<std::uint8_t>(region);
  }
  std::array<std::bitset<kRegions>, kRegions> touching{};
  for (size_t i = 0, visits = 0; i < queue.size() && visits < kMaxVisits; ++i) {
    const std::uint8_t own = region_of[queue[i]];
    visits += graph.neighbours(queue[i]).size();
    for (const Variable other : graph.neighbours(queue[i])) {
      if (region_of[other] == kRegions) {
        region_of[other] = own;
        queue.push_back(other);
      } else if (region_of[other] != own) {
        touching[own][region_of[other]] = touching[region_of[other]][own] = true;
      }
    }
  }

  size_t bound = 0;
  for (auto left = ~std::bitset<kRegions>(); left.any();) {
    std::pair<size_t, size_t> sparsest{kRegions, 0};
    for (size_t region = 0; region < kRegions; ++region) {
      if (left[region]) sparsest = std::min(sparsest, {(touching[region] & left).count(), region});
    }
    bound = std::max(bound, sparsest.first);
    left.reset(sparsest.second);
  }
  return bound;
}

}  // namespace hammingball
