#include "hammingball/exact/missing_volume.hpp"

#include <iterator>
#include <numeric>

#include "hammingball/support/random.hpp"

namespace hammingball {
namespace {

/// Splits the cube as the quick hypervolume algorithm QHV-II does: a pivot covers one corner of a
/// box, and the rest is one smaller box per objective. Boxes below a threshold are only bounded.
class Partition {
 public:
  Partition(const Points& points, size_t num_found, double threshold, Budget& budget)
      : points_(points), num_found_(num_found), threshold_(threshold), budget_(budget) {
    std::vector<Slot> all(points.size());
    std::iota(all.begin(), all.end(), 0);
    measure({std::vector<double>(points.d, 0), std::vector<double>(points.d, 1)}, all, false, 0);
  }

  double share() const {
    return missing_ + covered_ > 1e-290 ? missing_ / (missing_ + covered_) : 1;
  }
  bool settled() const { return unexplored_ <= 1e-13 * (missing_ + covered_); }

 private:
  struct Box {
    std::vector<double> lower;
    std::vector<double> upper;

    double volume_below(const double* point) const {
      double volume = 1;
      for (size_t i = 0; i < lower.size(); ++i) volume *= std::min(point[i], upper[i]) - lower[i];
      return volume;
    }
  };

  // The largest pivot splits best, but along a curve it is always an end, and the depth linear.
  static constexpr size_t kDepthOfRandomPivots = 48;
  // The missing volume is the smaller part, so its boxes are looked at more closely.
  static constexpr double kCloser = 1e-3;

  /// `members` reach into the box, in rising order. With `dominated`, a missing point covers it
  /// all.
  void measure(Box box, const std::vector<Slot>& members, bool dominated, size_t depth) {
    budget_.spend_on_entries((members.size() + 4) * points_.d * 4);
    const double whole = box.volume_below(box.upper.data());
    double largest = -1;
    double largest_found = 0;
    double sum_of_missing = dominated ? whole : 0;
    Slot pivot = kNoSlot;
    for (const Slot member : members) {
      const double volume = box.volume_below(points_[member]);
      if (member < num_found_) largest_found = std::max(largest_found, volume);
      if (member >= num_found_) sum_of_missing += volume;
      if (volume > largest) pivot = member;
      largest = std::max(largest, volume);
    }
    const bool small = whole < threshold_ && sum_of_missing < kCloser * threshold_;
    if (members.empty() || (members.size() > 1 && small)) {
      covered_ += largest_found;
      missing_ += std::min(sum_of_missing, whole - largest_found);
      unexplored_ += members.empty() ? 0 : whole - largest_found;
      return;
    }

    if (depth >= kDepthOfRandomPivots) pivot = members[random_.below(members.size())];
    const double* corner = points_[pivot];
    if (pivot < num_found_) {
      covered_ += box.volume_below(corner);
    } else {
      Box below = box;
      for (size_t i = 0; i < points_.d; ++i) below.upper[i] = std::min(corner[i], box.upper[i]);
      const auto end_of_found = std::lower_bound(members.begin(), members.end(), num_found_);
      measure(std::move(below), {members.begin(), end_of_found}, true, depth + 1);
    }
    std::vector<Slot> beyond;
    for (size_t i = 0; i < points_.d; ++i) {
      if (corner[i] >= box.upper[i]) continue;
      beyond.clear();
      std::copy_if(members.begin(), members.end(), std::back_inserter(beyond),
                   [&](Slot member) { return points_[member][i] > corner[i]; });
      if (dominated || !beyond.empty()) {
        Box rest = box;
        rest.lower[i] = corner[i];
        measure(std::move(rest), beyond, dominated, depth + 1);
      }
      box.upper[i] = corner[i];
    }
  }

  const Points& points_;
  size_t num_found_;
  double threshold_;
  Budget& budget_;
  Random random_{0};
  double covered_ = 0;  // At least.
  double missing_ = 0;  // At most.
  double unexplored_ = 0;
};

}  // namespace

double missing_share(const Points& points, size_t num_found, Budget& budget) {
  double share = 1;
  try {
    double last_cost = 0;
    for (double threshold = 0x1p-4, factor = 0x1p-4;; threshold *= factor) {
      const double spent_before = budget.moves_spent();
      const Partition partition(points, num_found, threshold, budget);
      share = std::min(share, partition.share());
      if (partition.settled()) break;
      // Where a finer threshold costs little more, bolder steps save passes.
      const double cost = budget.moves_spent() - spent_before;
      factor = cost < 2 * last_cost ? std::max(factor * factor, 0x1p-16) : 0x1p-4;
      last_cost = cost;
    }
  } catch (const GaveUp&) {  // NOLINT(bugprone-empty-catch): the last whole pass stands.
  }
  return share;
}

}  // namespace hammingball
