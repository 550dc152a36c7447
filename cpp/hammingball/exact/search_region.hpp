#pragma once

#include <array>

#include "hammingball/archive/front.hpp"
#include "hammingball/support/limits.hpp"

namespace hammingball {

/// Where a point that the front lacks could still be: in at least one open box, whose values are
/// all at least its corner's. With no box open, the front is complete. All of it is in whole
/// numbers.
///
/// The corners are the local bounds of Klamroth, Lacour and Vanderpooten (2015).
class SearchRegion {
 public:
  static constexpr size_t kMostValues = 500'000;  // In all corners together.
  static constexpr size_t kNoCut = std::numeric_limits<size_t>::max();

  /// The ways to settle a box.
  enum class Method : std::uint8_t { kRelaxation, kBranching, kOwnBranching, kClauseLearning };

  struct Box {
    std::vector<Value> corner;
    size_t attempts;      // In which the method has failed to settle it.
    size_t tightest_cut;  // By the order in which the cuts came.
  };

  /// No solution has a value below `floor`. The extents are typical differences between values.
  SearchRegion(std::vector<Value> floor, std::vector<double> extents);

  size_t size() const { return records_.size(); }
  Span<const Value> corner(size_t box) const {
    return {&corners_[box * extents_.size()], extents_.size()};
  }
  bool is_open(Span<const Value> wanted) const;
  /// Whether the boxes have become too many, or a point lay in none. They then tell nothing.
  bool is_lost() const { return is_lost_; }
  bool is_empty() const { return size() == 0 && !is_lost_; }

  /// Splits the boxes that hold the values of a solution. Returns the comparisons made.
  size_t add_point(Span<const Value> point, const StopFlag& stop);
  /// Closes the boxes that lie beyond a proven bound: normal . values <= height.
  void add_cut(std::vector<Value> normal, Wide height);
  /// The same for a bound that is not worth keeping for later boxes. Returns how many it closed.
  size_t close_beyond(Span<const Value> normal, Wide height);
  /// For a box that is proven empty: closes it and all within it, and returns their number.
  size_t close(Span<const Value> empty);
  /// The same for many boxes, but only for those with just these corners.
  size_t close_each(std::vector<std::vector<Value>> corners);
  /// For a proof that the points cover every solution. It holds even if the region is lost.
  void close_all();

  /// One of those that the method has tried least, and counts the attempt. There must be one.
  Box choose(Method method);
  /// The same for about this share of all boxes, from all over the front, sorted by their corners.
  std::vector<Box> choose_many(Method method, double share);

 private:
  struct Cut {
    std::vector<Value> normal;
    Wide height;
    double rough_height;
    double scale;  // To extents of the weighted sum.
  };
  struct Record {
    std::array<std::uint32_t, 4> attempts{};  // By method.
    size_t tightest_cut = kNoCut;
    double room = kInfinity;  // Within that cut, in extents.
  };

  void add_box(Span<const Value> corner);
  /// The last box takes its place.
  void remove(size_t box);
  template <class Test>
  size_t close_if(Test is_empty);
  /// Notes how tight the cut is, and tells whether the box lies beyond it.
  bool is_cut_off(size_t box, size_t cut);
  std::vector<size_t> least_tried(Method method) const;
  Box attempt(size_t box, Method method);

  std::vector<double> extents_;
  std::vector<Value> corners_;  // One after another, since each new point is compared with all.
  std::vector<Record> records_;
  std::vector<Cut> cuts_;
  Front points_;
  Slot hint_ = 0;
  size_t choices_ = 0;
  bool is_lost_ = false;
};

}  // namespace hammingball
