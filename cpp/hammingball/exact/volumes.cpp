#include "hammingball/exact/volumes.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <utility>

namespace hammingball {
namespace {

using Vertex = std::array<double, 2>;

/// Leaves the part of a convex polygon that lies under the plane, at the level `z`.
void clip(std::vector<Vertex>& polygon, const Plane& plane, double z) {
  const auto excess = [&](Vertex v) {
    return plane.normal[0] * v[0] + plane.normal[1] * v[1] + plane.normal[2] * z - plane.height;
  };
  if (std::all_of(polygon.begin(), polygon.end(), [&](Vertex v) { return excess(v) <= 0; })) return;
  std::vector<Vertex> result;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vertex a = polygon[i];
    const Vertex b = polygon[(i + 1) % polygon.size()];
    if (excess(a) <= 0) result.push_back(a);
    if ((excess(a) <= 0) != (excess(b) <= 0)) {
      // From the inner end, since the outer one may be far enough away to swamp its digits.
      const auto [inner, outer] = excess(a) <= 0 ? std::pair(a, b) : std::pair(b, a);
      const double t = excess(inner) / (excess(inner) - excess(outer));
      result.push_back(
          {inner[0] + t * (outer[0] - inner[0]), inner[1] + t * (outer[1] - inner[1])});
    }
  }
  polygon = std::move(result);
}

double area_under(const std::vector<Plane>& planes, double z) {
  std::vector<Vertex> polygon{{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  for (const Plane& plane : planes) clip(polygon, plane, z);
  double area = 0;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vertex next = polygon[(i + 1) % polygon.size()];
    area += (polygon[i][0] * next[1] - next[0] * polygon[i][1]) / 2;
  }
  return area;
}

}  // namespace

double volume_under(const std::vector<Plane>& planes) {
  // The areas shrink with the level, so slices that take the area at their foot cannot fall short.
  // They exceed the volume by one slice of the lowest area, which is at most 3 / kSlices of it.
  constexpr int kSlices = 1024;
  double top = 1;
  bool upright = true;
  for (const Plane& plane : planes) {
    if (plane.normal[2] == 0) continue;
    upright = false;
    top = std::clamp(plane.height / plane.normal[2], 0.0, top);
  }
  if (upright) return area_under(planes, 0);
  double sum = 0;
  for (int slice = 0; slice < kSlices; ++slice) sum += area_under(planes, top * slice / kSlices);
  return top * sum / kSlices;
}

double volume_of_boxes(std::vector<Corner> corners) {
  // From the top down, with the outline of the boxes so far: their y by their x.
  std::stable_sort(corners.begin(), corners.end(),
                   [](const Corner& a, const Corner& b) { return a[2] > b[2]; });
  std::map<double, double> outline{{0, 2}, {2, 0}};
  double volume = 0;
  for (const auto& [x, y, z] : corners) {
    auto right = outline.lower_bound(x);
    if (x <= 0 || z <= 0 || right->second >= y) continue;
    double floor = right->second;
    double edge = x;
    if (right->first == x) right = outline.erase(right);
    for (;;) {
      const auto left = std::prev(right);
      volume += (edge - left->first) * (y - floor) * z;
      if (left->second > y) break;
      edge = left->first;
      floor = left->second;
      outline.erase(left);
    }
    outline.emplace_hint(right, x, y);
  }
  return volume;
}

}  // namespace hammingball
