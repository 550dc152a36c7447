#pragma once

#include <algorithm>
#include <array>

#include "hammingball/archive/points.hpp"

namespace hammingball {

/// The dominance index for two objectives: x rises and y falls along the stairs. They are kept in
/// short sorted runs, so an insertion moves little and a search stays in few cache lines.
class Staircase {
 public:
  /// A point that covers this one, or kNoSlot.
  Slot find_cover(const Points& /*points*/, const double* point) const {
    const size_t run = find_run(point[0]);
    if (run == runs_.size()) return kNoSlot;
    const Stair& stair = runs_[run][find_stair(runs_[run], point[0])];
    return stair.y >= point[1] ? stair.slot : kNoSlot;
  }

  /// Removes the points that this one covers, and appends their slots to `removed`.
  void remove_covered(const Points& points, const double* point, std::vector<Slot>& removed);
  /// No point may cover the new one, nor be covered by it.
  void insert(const Points& points, Slot slot);
  /// Drops the points whose new slot is kNoSlot.
  void renumber(const std::vector<Slot>& new_slots);

  double hypervolume(const double* reference, std::array<double, 2> units) const;

 private:
  struct Stair {
    double x;
    double y;
    Slot slot;
  };
  using Run = std::vector<Stair>;

  /// The length of the prefix where `before` holds, found without branches.
  template <class Item, class Before>
  static size_t count_before(const std::vector<Item>& items, Before before) {
    if (items.empty()) return 0;
    const Item* base = items.data();
    for (size_t length = items.size(); length > 1; length -= length / 2) {
      base += before(base[length / 2 - 1]) ? length / 2 : 0;
    }
    return static_cast<size_t>(base - items.data()) + (before(*base) ? 1 : 0);
  }
  size_t find_run(double x) const {
    return count_before(last_x_, [x](double last) { return last < x; });
  }
  static size_t find_stair(const Run& run, double x) {
    return count_before(run, [x](const Stair& stair) { return stair.x < x; });
  }

  std::vector<Run> runs_;  // None is empty.
  std::vector<double> last_x_;
};

}  // namespace hammingball
