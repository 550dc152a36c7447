#include "hammingball/exact/gap.hpp"

#include <array>

#include "hammingball/exact/missing_volume.hpp"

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

[[noreturn]] void refuse_unattainable() {
  throw std::invalid_argument("front has points that this landscape cannot attain");
}

double rounded_up(double share) { return std::clamp(share, 0.0, 1 - 1e-12) + 1e-12; }

template <class Visit>
void for_each_point(const Front& front, Budget& budget, Visit visit) {
  for (Slot slot = 0; slot < front.num_slots(); ++slot) {
    budget.spend_moves(static_cast<double>(front.num_objectives()));
    if (front.alive(slot)) visit(front[slot]);
  }
}

}  // namespace

std::optional<double> gap_to_optima(const Landscape& landscape, const std::vector<Anchor>& optima,
                                    const Front& front, const std::vector<double>& reference) {
  // The unit square reaches from the reference to beyond the largest values.
  Vertex origin{};
  Vertex error{};
  Vertex side{};
  for (size_t i = 0; i < 2; ++i) {
    const auto magnitude = static_cast<double>(landscape.magnitude(i));
    const double step = landscape.step(i);
    origin[i] = (reference[i] - landscape.to_point(i, 0)) / step;
    error[i] = 1e-14 * (magnitude + std::abs(origin[i]) + std::abs(reference[i]) / step + 1) +
               landscape.rounding(i) / step;
    side[i] = std::max(magnitude - origin[i], 0.0) + error[i];
  }
  std::vector<Vertex> polygon{{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  for (const Anchor& optimum : optima) {
    Vertex normal{};
    double height = 0;
    for (size_t i = 0; i < 2; ++i) {
      normal[i] = static_cast<double>(optimum.weights[i]) * (side[i] / std::max(side[0], side[1]));
      height += normal[i] *
                ((static_cast<double>(optimum.objectives[i]) - origin[i] + error[i]) / side[i]);
    }
    polygon = clip(polygon, normal, height);
  }
  double area = 0;
  for (size_t i = 0; i < polygon.size(); ++i) {
    const Vertex next = polygon[(i + 1) % polygon.size()];
    area += (polygon[i][0] * next[1] - next[0] * polygon[i][1]) / 2;
  }
  const double reached = front.hypervolume(
      reference.data(), {side[0] * landscape.step(0), side[1] * landscape.step(1)});
  if (reached > area * (1 + 1e-6)) refuse_unattainable();
  if (!std::isnormal(area)) return std::nullopt;
  return rounded_up(1 - reached / (area * (1 + 1e-10)));
}

double gap_to_true_front(const Landscape& landscape, const Front& truth, const Front& front,
                         const std::vector<double>& reference, Budget& budget) {
  // Points that went through a file or another program may be off by this share of the range.
  constexpr double kTolerance = 1e-4;
  const size_t d = reference.size();
  std::vector<double> sides(d, 0);
  for_each_point(truth, budget, [&](const double* point) {
    for (size_t i = 0; i < d; ++i) sides[i] = std::max(sides[i], point[i] - reference[i]);
  });
  Points cube{d, {}};
  const auto add_to_cube = [&](const double* point) {
    if (!std::equal(point, point + d, reference.begin(), std::greater<>())) return;
    for (size_t i = 0; i < d; ++i) {
      cube.coordinates.push_back(std::min((point[i] - reference[i]) / sides[i], 1.0));
    }
  };

  // Whether a front covers the point, but for the noise of a float64 sum and a share of the range.
  Slot hint = 0;
  std::vector<double> lowered(d);
  const auto nearly_covers = [&](const Front& points, const double* point, double share) {
    for (size_t i = 0; i < d; ++i) {
      const double steps = std::min(1e-13 * static_cast<double>(landscape.magnitude(i)), 0.25);
      lowered[i] = point[i] - share * sides[i] - steps * landscape.step(i) - landscape.rounding(i);
    }
    return points.covers(lowered.data(), hint);
  };
  for_each_point(front, budget, [&](const double* point) {
    if (!nearly_covers(truth, point, kTolerance)) refuse_unattainable();
    add_to_cube(point);
  });
  const size_t num_found = cube.size();
  bool whole = front.size() >= truth.size();
  for_each_point(truth, budget, [&](const double* point) {
    whole = whole && nearly_covers(front, point, 0);
    if (!front.covers(point, hint)) add_to_cube(point);
  });
  if (whole) return 0;
  if (cube.size() == 0) return 1;
  if (d > 2) return rounded_up(missing_share(cube, num_found, budget));
  const Vertex units{sides.front(), sides.back()};
  const double volume = truth.hypervolume(reference.data(), units);
  return std::isnormal(volume) ? rounded_up(1 - front.hypervolume(reference.data(), units) / volume)
                               : 1;
}

}  // namespace hammingball
