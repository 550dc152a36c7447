#pragma once

#include "hammingball/landscape/weight_mesh.hpp"

namespace hammingball {

/// The directions between one corner for each objective.
class Cone {
 public:
  /// All directions.
  explicit Cone(size_t num_objectives) : Cone(std::vector<double>(num_objectives)) {}
  /// Those that give each objective at least so large a share. The shares add up to less than 1.
  explicit Cone(const std::vector<double>& least_shares);

  const std::vector<Direction>& corners() const { return corners_; }
  /// One of `parts` pieces that together cover it.
  Cone sector(size_t part, size_t parts) const;
  /// How many such sectors there are in all.
  size_t num_parts() const { return num_parts_; }
  /// The direction that lies between its corners as this one lies between the axes.
  Direction narrowed(Direction direction) const;

 private:
  std::vector<Direction> corners_;
  size_t num_parts_ = 1;
  bool is_whole_;
};

}  // namespace hammingball
