#pragma once

#include "hammingball/archive/front.hpp"
#include "hammingball/run/budget.hpp"

namespace hammingball {

/// Names a partial solution. What it means is up to the caller.
using Origin = std::uint32_t;

/// Non-dominated points in falling lexicographic order, each with a pair of origins. The values
/// are whole numbers below 2^53, so sums of these doubles are exact.
struct SortedFront {
  using Origins = std::pair<Origin, Origin>;

  Points points;
  std::vector<Origins> origins;

  size_t size() const { return origins.size(); }
  void clear() {
    points.coordinates.clear();
    origins.clear();
  }
  void push(const double* point, Origins from) {
    for (size_t i = 0; i < points.d; ++i) points.coordinates.push_back(point[i]);
    origins.push_back(from);
  }
};

/// The non-dominated points of both. Of equal points, that of `a` is kept.
void unite(const SortedFront& a, const SortedFront& b, SortedFront& result, Budget& budget);

/// The non-dominated sums of a point of each. A sum's origins are the first origins of its parts.
void add(const SortedFront& a, const SortedFront& b, SortedFront& result, Budget& budget);

}  // namespace hammingball
