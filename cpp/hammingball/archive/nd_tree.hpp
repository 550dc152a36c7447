#pragma once

#include <array>

#include "hammingball/archive/points.hpp"
#include "hammingball/support/memory.hpp"

namespace hammingball {

/// The dominance index for any number of objectives, with Staircase's interface: an ND-tree
/// (Jaszkiewicz and Lust), in which each subtree has an ideal and a nadir point.
///
/// Full nodes split upwards as in a B-tree, because a climb reports points along a line and would
/// otherwise grow one long branch. A node holds its children's corners side by side as floats,
/// which tests them all at once. Rounding keeps order, so floats never hide a cover; the leaves'
/// candidates are then checked exactly.
class NdTree {
 public:
  explicit NdTree(size_t d) : d_(d) {}

  Slot find_cover(const Points& points, const double* point) const;
  void find_covered(const Points& points, const double* point, std::vector<Slot>& found) const;
  void remove_covered(const Points& points, const double* point, std::vector<Slot>& removed);
  void insert(const Points& points, Slot slot);
  void renumber(const std::vector<Slot>& new_slots);

 private:
  static constexpr unsigned kFanout = 16;
  using NodeId = std::uint32_t;
  using Lanes = std::array<float, kFanout>;
  struct Probe;

  struct Node {
    std::array<std::uint32_t, kFanout> children;  // Slots in a leaf, otherwise nodes.
    unsigned count;
    bool leaf;
  };

  Lanes* ideals(NodeId node) { return &corners_[2 * d_ * node]; }
  Lanes* nadirs(NodeId node) { return ideals(node) + d_; }
  const Lanes* ideals(NodeId node) const { return &corners_[2 * d_ * node]; }
  const Lanes* nadirs(NodeId node) const { return ideals(node) + d_; }

  Slot find_cover(NodeId node, const Probe& probe) const;
  void find_covered(NodeId node, const Probe& probe, std::vector<Slot>& found) const;
  bool remove_covered(NodeId node, const Probe& probe, std::vector<Slot>& removed);
  void insert(NodeId node, const Probe& probe, Slot slot);
  unsigned closest_child(NodeId node, const Probe& probe) const;
  void split_child(NodeId parent, unsigned place);
  void copy_child(NodeId from, unsigned from_place, NodeId to, unsigned to_place);
  void fit_corners(NodeId parent, unsigned place);
  void renumber(NodeId node, const std::vector<Slot>& new_slots);
  void shrink_root();
  void update_scales();
  NodeId new_node(bool leaf);

  size_t d_;
  std::vector<double> origin_;  // The first point. Floats are relative to it.
  std::vector<float> scales_;   // One over the extent of the front in each objective.
  std::vector<Node> nodes_;
  Array<Lanes> corners_;  // Per node, d rows of ideals and d rows of nadirs.
  std::vector<NodeId> free_;
  NodeId root_ = 0;
};

}  // namespace hammingball
