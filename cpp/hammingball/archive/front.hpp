#pragma once

#include <variant>

#include "hammingball/archive/nd_tree.hpp"
#include "hammingball/archive/staircase.hpp"

namespace hammingball {

/// Mutually non-dominated points, all objectives maximised. A point that is displaced keeps its
/// slot, dead, until `compact`.
class Front {
 public:
  explicit Front(size_t d) : points_{d, {}} {
    if (d != 2) index_.emplace<NdTree>(d);
  }

  size_t num_objectives() const { return points_.d; }
  size_t size() const { return size_; }
  Slot num_slots() const { return static_cast<Slot>(alive_.size()); }
  bool alive(Slot slot) const { return alive_[slot]; }
  const double* operator[](Slot slot) const { return points_[slot]; }

  /// True if a point is at least as good everywhere. `hint` remembers the last such point, since
  /// it often covers the next report too; any value is a valid start.
  bool covers(const double* point, Slot& hint) const {
    if (hint < num_slots() && hammingball::covers(points_[hint], point, points_.d)) return true;
    const Slot found =
        std::visit([&](const auto& index) { return index.find_cover(points_, point); }, index_);
    if (found != kNoSlot) hint = found;
    return found != kNoSlot;
  }

  void remove_covered(const double* point) {
    removed_.clear();
    std::visit([&](auto& index) { index.remove_covered(points_, point, removed_); }, index_);
    for (const Slot slot : removed_) condemn(slot);
  }

  /// Appends the slots that the point covers, and perhaps some dead ones. Not for two objectives.
  void find_covered(const double* point, std::vector<Slot>& found) const {
    std::get<NdTree>(index_).find_covered(points_, point, found);
  }

  /// Cheaper than remove_covered for many points, since it leaves them in the index. So `compact`
  /// must come before anything else, unless a living point takes over what they cover.
  void condemn(Slot slot) {
    size_ -= alive_[slot] ? 1 : 0;
    alive_[slot] = false;
  }

  /// Adds a point that nothing covers, in the next slot.
  void insert(const double* point) {
    remove_covered(point);
    append(point);
  }
  /// The same, if those that it covers are condemned.
  void append(const double* point) {
    for (size_t i = 0; i < points_.d; ++i) points_.coordinates.push_back(point[i]);
    std::visit([&](auto& index) { index.insert(points_, num_slots()); }, index_);
    alive_.push_back(true);
    ++size_;
  }

  /// Closes up the living slots, in order. Returns each old slot's new number, or kNoSlot.
  std::vector<Slot> compact() {
    std::vector<Slot> new_slots(num_slots(), kNoSlot);
    Slot next = 0;
    for (Slot slot = 0; slot < num_slots(); ++slot) {
      if (!alive(slot)) continue;
      for (size_t i = 0; i < points_.d; ++i) {
        points_.coordinates[next * points_.d + i] = points_[slot][i];
      }
      new_slots[slot] = next++;
    }
    points_.coordinates.resize(next * points_.d);
    alive_.assign(next, true);
    std::visit([&](auto& index) { index.renumber(new_slots); }, index_);
    return new_slots;
  }

  Points living_points() const {
    Points living{points_.d, {}};
    living.coordinates.reserve(size_ * points_.d);
    for (Slot slot = 0; slot < num_slots(); ++slot) {
      if (alive(slot))
        living.coordinates.insert(living.coordinates.end(), points_[slot],
                                  points_[slot] + points_.d);
    }
    return living;
  }

  /// The living slots, by falling first objective, then second, and so on.
  std::vector<Slot> sorted_slots() const {
    const size_t d = num_objectives();
    std::vector<Slot> slots;
    for (Slot slot = 0; slot < num_slots(); ++slot) {
      if (alive(slot)) slots.push_back(slot);
    }
    std::stable_sort(slots.begin(), slots.end(),
                     [&](Slot a, Slot b) { return precedes(points_[a], points_[b], d); });
    return slots;
  }

  /// For one or two objectives only, where it takes linear time. Each objective is measured in its
  /// own unit, so that the product need not overflow.
  double hypervolume(const double* reference, std::array<double, 2> units = {1, 1}) const {
    if (const auto* staircase = std::get_if<Staircase>(&index_)) {
      return staircase->hypervolume(reference, units);
    }
    return size_ == 0 ? 0 : std::max(points_.coordinates.back() - *reference, 0.0) / units[0];
  }

 private:
  Points points_;
  std::vector<bool> alive_;
  size_t size_ = 0;
  std::variant<Staircase, NdTree> index_;
  std::vector<Slot> removed_;
};

}  // namespace hammingball
