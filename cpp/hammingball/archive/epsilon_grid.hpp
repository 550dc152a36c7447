#pragma once

#include <functional>
#include <unordered_map>

#include "hammingball/archive/front.hpp"

namespace hammingball {

/// Tells whether there is no more time to do a thing well. An empty one never does.
using IsLate = std::function<bool()>;

/// Bounds a front: each box of a grid keeps one point, the one with the largest scaled sum. The
/// best point in each objective is kept apart from that.
class EpsilonGrid {
 public:
  /// Condemns points of the front until at most `target` are left, or only d + 1. If it runs
  /// out of time to find the grid for that, it takes every few boxes of a finer one.
  void thin(Front& front, size_t target, const IsLate& is_late);

  bool active() const { return !widths_.empty(); }

  /// Whether a point that nothing covers may join, in the front's next slot. If so, the point
  /// that held its box has been removed.
  bool admit(Front& front, const double* point);

  void renumber(const std::vector<Slot>& new_slots);

 private:
  std::uint64_t box_of(const double* point) const;
  bool better(const double* a, const double* b) const;
  void fit(const Front& front);
  void fill_boxes(const Front& front);
  void coarsen(const Front& front, size_t allowed, const IsLate& is_late);
  void drop_surplus(size_t allowed);
  bool is_extreme(Slot slot) const;

  double divisions_ = 0;  // Boxes along the extent of each objective.
  std::vector<double> origin_;
  std::vector<double> widths_;
  std::vector<Slot> extremes_;  // Per objective.
  std::unordered_map<std::uint64_t, Slot> boxes_;
};

}  // namespace hammingball
