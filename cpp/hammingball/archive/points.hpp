#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "hammingball/support/types.hpp"

namespace hammingball {

/// A point's place in its archive. Points take slots in order of arrival.
using Slot = std::uint32_t;
inline constexpr Slot kNoSlot = std::numeric_limits<Slot>::max();

/// True if `a` is at least as good as `b` in every objective.
template <class Number>
bool covers(const Number* a, const Number* b, size_t d) {
  bool all = true;
  for (size_t i = 0; i < d; ++i) all &= a[i] >= b[i];
  return all;
}

/// By falling first objective, then second, and so on.
inline bool precedes(const double* a, const double* b, size_t d) {
  return std::lexicographical_compare(b, b + d, a, a + d);
}

/// The coordinates of the points in all slots, one point after another.
struct Points {
  size_t d;
  std::vector<double> coordinates;

  size_t size() const { return coordinates.size() / d; }
  const double* operator[](Slot slot) const { return &coordinates[slot * d]; }
};

}  // namespace hammingball
