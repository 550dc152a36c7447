#pragma once

#include "hammingball/archive/points.hpp"

namespace hammingball {

/// The part of the front that the user asks for: the points between a floor and a ceiling.
///
/// Whatever dominates a point above the floor is above it too, so a run may ignore all that lies
/// below. Points beyond the ceiling can dominate those within, so they are dropped only at the end.
struct RegionOfInterest {
  std::vector<double> floor;  // Both are empty if all of the front is wanted.
  std::vector<double> ceiling;

  bool is_whole() const { return floor.empty(); }
  bool contains(const double* point) const {
    return covers(point, floor.data(), floor.size()) && covers(ceiling.data(), point, floor.size());
  }
  /// The most by which a point misses it in any objective, in these units.
  double miss(const double* point, const std::vector<double>& units) const {
    double most = 0;
    for (size_t i = 0; i < floor.size(); ++i)
      most = std::max({most, (floor[i] - point[i]) / units[i], (point[i] - ceiling[i]) / units[i]});
    return most;
  }
};

}  // namespace hammingball
