#include "hammingball/archive/nd_tree.hpp"

#include <algorithm>
#include <cmath>

#include "hammingball/support/limits.hpp"

#if (defined(__SSE2__) || defined(_M_X64)) && !defined(HAMMINGBALL_STANDARD_CXX)
#define HAMMINGBALL_SSE2
#include <emmintrin.h>
#endif

namespace hammingball {
namespace {

/// A bit for each of the first `count` children that is at least (or at most) `point` in all rows.
template <bool kAtLeast>
unsigned compare(const std::array<float, 16>* rows, const float* point, size_t d, unsigned count) {
  unsigned passing = (1U << count) - 1;
  for (size_t i = 0; i < d; ++i) {
#ifdef HAMMINGBALL_SSE2
    const __m128 value = _mm_set1_ps(point[i]);
    const auto quarter = [&](size_t first) {
      const __m128 four = _mm_load_ps(&rows[i][first]);
      return _mm_castps_si128(kAtLeast ? _mm_cmple_ps(value, four) : _mm_cmple_ps(four, value));
    };
    passing &= static_cast<unsigned>(_mm_movemask_epi8(_mm_packs_epi16(
        _mm_packs_epi32(quarter(0), quarter(4)), _mm_packs_epi32(quarter(8), quarter(12)))));
#else
    for (unsigned j = 0; j < count; ++j) {
      if (kAtLeast ? rows[i][j] < point[i] : rows[i][j] > point[i]) passing &= ~(1U << j);
    }
#endif
  }
  return passing;
}

}  // namespace

/// A point, exact and rounded.
struct NdTree::Probe {
  Probe(const NdTree& tree, const Points& all, const double* point) : points(all), exact(point) {
    for (size_t i = 0; i < tree.d_; ++i) {
      rounded[i] = static_cast<float>(std::clamp(point[i] - tree.origin_[i], -1e30, 1e30));
    }
  }

  const Points& points;
  const double* exact;
  std::array<float, kMaxObjectives> rounded;
};

Slot NdTree::find_cover(const Points& points, const double* point) const {
  return nodes_.empty() ? kNoSlot : find_cover(root_, Probe(*this, points, point));
}

Slot NdTree::find_cover(NodeId node, const Probe& probe) const {
  const Node& here = nodes_[node];
  auto rest = compare<true>(ideals(node), probe.rounded.data(), d_, here.count);
  for (; rest != 0; rest &= rest - 1) {
    const auto child = here.children[lowest_bit(rest)];
    if (here.leaf) {
      if (covers(probe.points[child], probe.exact, d_)) return child;
    } else if (const Slot found = find_cover(child, probe); found != kNoSlot) {
      return found;
    }
  }
  return kNoSlot;
}

void NdTree::find_covered(const Points& points, const double* point,
                          std::vector<Slot>& found) const {
  if (!nodes_.empty()) find_covered(root_, Probe(*this, points, point), found);
}

void NdTree::find_covered(NodeId node, const Probe& probe, std::vector<Slot>& found) const {
  const Node& here = nodes_[node];
  auto rest =
      compare<false>(here.leaf ? ideals(node) : nadirs(node), probe.rounded.data(), d_, here.count);
  for (; rest != 0; rest &= rest - 1) {
    const auto child = here.children[lowest_bit(rest)];
    if (!here.leaf) {
      find_covered(child, probe, found);
    } else if (covers(probe.exact, probe.points[child], d_)) {
      found.push_back(child);
    }
  }
}

void NdTree::remove_covered(const Points& points, const double* point, std::vector<Slot>& removed) {
  if (!nodes_.empty() && remove_covered(root_, Probe(*this, points, point), removed)) shrink_root();
}

void NdTree::shrink_root() {
  while (!nodes_[root_].leaf && nodes_[root_].count == 1) {
    free_.push_back(root_);
    root_ = nodes_[root_].children[0];
  }
  if (nodes_[root_].count == 0) nodes_[root_].leaf = true;
}

/// True if the subtree lost a point.
bool NdTree::remove_covered(NodeId node, const Probe& probe, std::vector<Slot>& removed) {
  Node& here = nodes_[node];
  bool changed = false;
  auto rest =
      compare<false>(here.leaf ? ideals(node) : nadirs(node), probe.rounded.data(), d_, here.count);
  while (rest != 0) {
    // From the back, as the last child fills each hole.
    const unsigned place = highest_bit(rest);
    rest ^= 1U << place;
    const auto child = here.children[place];
    if (here.leaf ? !covers(probe.exact, probe.points[child], d_)
                  : !remove_covered(child, probe, removed)) {
      continue;
    }
    changed = true;
    if (!here.leaf && nodes_[child].count != 0) {
      fit_corners(node, place);
    } else {
      (here.leaf ? removed : free_).push_back(child);
      copy_child(node, --here.count, node, place);
    }
  }
  return changed;
}

void NdTree::insert(const Points& points, Slot slot) {
  if (nodes_.empty()) {
    origin_.assign(points[slot], points[slot] + d_);
    scales_.assign(d_, 1);
    root_ = new_node(true);
  }
  insert(root_, Probe(*this, points, points[slot]), slot);
  if (nodes_[root_].count < kFanout) return;
  update_scales();
  const NodeId top = new_node(false);
  nodes_[top].children[nodes_[top].count++] = root_;
  root_ = top;
  split_child(top, 0);
}

/// May leave the node full, for its parent to split.
void NdTree::insert(NodeId node, const Probe& probe, Slot slot) {
  if (nodes_[node].leaf) {
    const unsigned place = nodes_[node].count++;
    nodes_[node].children[place] = slot;
    for (size_t i = 0; i < d_; ++i) ideals(node)[i][place] = probe.rounded[i];
    return;
  }
  const unsigned place = closest_child(node, probe);
  for (size_t i = 0; i < d_; ++i) {
    ideals(node)[i][place] = std::max(ideals(node)[i][place], probe.rounded[i]);
    nadirs(node)[i][place] = std::min(nadirs(node)[i][place], probe.rounded[i]);
  }
  const NodeId child = nodes_[node].children[place];
  insert(child, probe, slot);
  if (nodes_[child].count < kFanout) return;
  if (node == root_) update_scales();
  split_child(node, place);
}

/// The child whose box has to grow least; of those that need not, the one with the nearest centre.
unsigned NdTree::closest_child(NodeId node, const Probe& probe) const {
  Lanes costs{};
  for (size_t i = 0; i < d_; ++i) {
    const Lanes& ideal = ideals(node)[i];
    const Lanes& nadir = nadirs(node)[i];
    const float x = probe.rounded[i];
    const float scale = scales_[i];
    HAMMINGBALL_NO_UNROLL
    for (size_t j = 0; j < kFanout; ++j) {
      const float off_centre = std::abs(2 * x - ideal[j] - nadir[j]);
      const float outside = off_centre - (ideal[j] - nadir[j]);
      costs[j] += (std::abs(outside) + outside + 0.0625F * off_centre) * scale;
    }
  }
  unsigned best = 0;
  float least = costs[0];
  for (unsigned j = 1; j < nodes_[node].count; ++j) {
    best = costs[j] < least ? j : best;
    least = std::min(least, costs[j]);
  }
  return best;
}

/// Halves a full child across the objective in which its own children lie furthest apart.
void NdTree::split_child(NodeId parent, unsigned place) {
  const NodeId full = nodes_[parent].children[place];
  const NodeId sibling = new_node(nodes_[full].leaf);
  const Lanes* lows = nodes_[full].leaf ? ideals(full) : nadirs(full);
  Lanes keys{};
  float widest = -1;
  for (size_t i = 0; i < d_; ++i) {
    Lanes centres{};
    for (size_t j = 0; j < kFanout; ++j) centres[j] = ideals(full)[i][j] + lows[i][j];
    const auto [least, most] = std::minmax_element(centres.begin(), centres.end());
    if (const float width = (*most - *least) * scales_[i]; width > widest) {
      widest = width;
      keys = centres;
    }
  }
  for (unsigned j = kFanout; j-- > 0;) {
    unsigned rank = 0;
    for (unsigned k = 0; k < kFanout; ++k) {
      rank += (k < j ? keys[k] <= keys[j] : keys[k] < keys[j]) ? 1 : 0;
    }
    if (rank < kFanout / 2) continue;
    copy_child(full, j, sibling, nodes_[sibling].count++);
    copy_child(full, --nodes_[full].count, full, j);
  }
  const unsigned new_place = nodes_[parent].count++;
  nodes_[parent].children[new_place] = sibling;
  fit_corners(parent, place);
  fit_corners(parent, new_place);
}

void NdTree::copy_child(NodeId from, unsigned from_place, NodeId to, unsigned to_place) {
  nodes_[to].children[to_place] = nodes_[from].children[from_place];
  for (size_t row = 0; row < (nodes_[from].leaf ? d_ : 2 * d_); ++row) {
    ideals(to)[row][to_place] = ideals(from)[row][from_place];
  }
}

void NdTree::fit_corners(NodeId parent, unsigned place) {
  const NodeId child = nodes_[parent].children[place];
  const Lanes* highs = ideals(child);
  const Lanes* lows = nodes_[child].leaf ? highs : nadirs(child);
  for (size_t i = 0; i < d_; ++i) {
    float ideal = highs[i][0];
    float nadir = lows[i][0];
    for (unsigned j = 1; j < nodes_[child].count; ++j) {
      ideal = std::max(ideal, highs[i][j]);
      nadir = std::min(nadir, lows[i][j]);
    }
    ideals(parent)[i][place] = ideal;
    nadirs(parent)[i][place] = nadir;
  }
}

void NdTree::update_scales() {
  const unsigned count = nodes_[root_].count;
  const Lanes* lows = nodes_[root_].leaf ? ideals(root_) : nadirs(root_);
  for (size_t i = 0; i < d_; ++i) {
    const Lanes& highs = ideals(root_)[i];
    const float extent = *std::max_element(highs.begin(), highs.begin() + count) -
                         *std::min_element(lows[i].begin(), lows[i].begin() + count);
    scales_[i] = extent > 1e-30F ? 1 / extent : 0;
  }
}

NdTree::NodeId NdTree::new_node(bool leaf) {
  if (free_.empty()) {
    free_.push_back(static_cast<NodeId>(nodes_.size()));
    nodes_.emplace_back();
    corners_.resize(2 * d_ * nodes_.size());
  }
  const NodeId node = free_.back();
  free_.pop_back();
  nodes_[node] = {{}, 0, leaf};
  return node;
}

void NdTree::renumber(const std::vector<Slot>& new_slots) {
  if (nodes_.empty()) return;
  renumber(root_, new_slots);
  shrink_root();
}

void NdTree::renumber(NodeId node, const std::vector<Slot>& new_slots) {
  Node& here = nodes_[node];
  for (unsigned place = here.count; place-- > 0;) {
    auto& child = here.children[place];
    if (here.leaf) {
      child = new_slots[child];
      if (child != kNoSlot) continue;
    } else {
      renumber(child, new_slots);
      if (nodes_[child].count != 0) {
        fit_corners(node, place);
        continue;
      }
      free_.push_back(child);
    }
    copy_child(node, --here.count, node, place);
  }
}

}  // namespace hammingball
