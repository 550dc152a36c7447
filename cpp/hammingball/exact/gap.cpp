#include "hammingball/exact/gap.hpp"

#include <array>

namespace hammingball {
namespace {

using Vertex = std::array<double, 2>;

/// The part of a convex polygon where normal . vertex <= height.
std::vector<Vertex> clip(const std::vector<Vertex>& polygon, Vertex normal, double height) {
  const auto excess = [&](Vertex v) { return normal[0] * v[0] + normal[1] * v[1] - height; };
  std::vector<Vertex> result;
  for (size_t i = 0; i < polygon.size(); ++i) {
    const Vertex a = polygon[i];
    const Vertex b = polygon[(i + 1) % polygon.size()];
    if (excess(a) <= 0) result.push_back(a);
    if ((excess(a) <= 0) != (excess(b) <= 0)) {
      const double t = excess(a) / (excess(a) - excess(b));
      result.push_back({a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])});
    }
  }
  return result;
}

}  // namespace

double hypervolume_bound(const Landscape& landscape, const std::vector<Anchor>& optima,
                         const std::vector<double>& reference) {
  // Coordinates are grid values above the reference.
  Vertex origin{};
  Vertex far{};
  Vertex error{};
  for (size_t i = 0; i < 2; ++i) {
    const auto magnitude = static_cast<double>(landscape.magnitude(i));
    origin[i] = (reference[i] - landscape.to_point(i, 0)) / landscape.step(i);
    error[i] =
        1e-14 * (magnitude + std::abs(origin[i]) + std::abs(reference[i]) / landscape.step(i));
    far[i] = std::max(magnitude - origin[i], 0.0) + error[i];
  }
  std::vector<Vertex> polygon{{0, 0}, {far[0], 0}, far, {0, far[1]}};
  for (const Anchor& optimum : optima) {
    Vertex normal{};
    double height = 0;
    for (size_t i = 0; i < 2; ++i) {
      normal[i] = static_cast<double>(optimum.weights[i]);
      height += normal[i] * (static_cast<double>(optimum.objectives[i]) - origin[i] + error[i]);
    }
    polygon = clip(polygon, normal, height);
  }
  double area = 0;
  for (size_t i = 0; i < polygon.size(); ++i) {
    const Vertex next = polygon[(i + 1) % polygon.size()];
    area += (polygon[i][0] * next[1] - next[0] * polygon[i][1]) / 2;
  }
  return area * (1 + 1e-10) * landscape.step(0) * landscape.step(1);
}

}  // namespace hammingball
