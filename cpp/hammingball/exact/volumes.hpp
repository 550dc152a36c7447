#pragma once

#include <array>
#include <vector>

// Volumes in the unit square or cube, for two or three objectives.
namespace hammingball {

struct Plane {
  std::array<double, 3> normal{};  // No part is negative, and with two objectives the last is 0.
  double height = 0;
};
using Corner = std::array<double, 3>;

/// At least the volume that lies under all the planes, and at most 0.3% more.
double volume_under(const std::vector<Plane>& planes);

/// The volume of the union of the boxes from the origin to these corners.
double volume_of_boxes(std::vector<Corner> corners);

}  // namespace hammingball
