#include "hammingball/exact/gap.hpp"

#include <array>
#include <functional>

#include "hammingball/exact/missing_volume.hpp"
#include "hammingball/exact/volumes.hpp"

namespace hammingball {
namespace {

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

/// In steps: what rounding to doubles, and the landscape's own, can do to a value near `point`.
double error_in(const Landscape& landscape, size_t objective, double point) {
  const double size = static_cast<double>(landscape.magnitude(objective)) +
                      std::abs(landscape.to_value(objective, point)) +
                      std::abs(point) / landscape.step(objective);
  return 1e-14 * (size + 1) + landscape.rounding(objective) / landscape.step(objective);
}

/// The front's hypervolume in a cube with these sides, or with very many points a little less.
double volume_of(const Front& front, const std::vector<double>& reference, const Corner& sides) {
  constexpr size_t kMaxCorners = 100'000;  // About 30 ms, after the run's time is up.
  if (reference.size() < 3) return front.hypervolume(reference.data(), {sides[0], sides[1]});
  std::vector<Corner> corners;
  const size_t stride = front.size() / kMaxCorners + 1;
  size_t seen = 0;
  for (Slot slot = 0; slot < front.num_slots(); ++slot) {
    if (!front.alive(slot) || seen++ % stride != 0) continue;
    Corner& corner = corners.emplace_back();
    for (size_t i = 0; i < 3; ++i)
      corner[i] = std::min((front[slot][i] - reference[i]) / sides[i], 1.5);
  }
  return volume_of_boxes(std::move(corners));
}

}  // namespace

std::optional<double> gap_to_half_spaces(const Landscape& landscape,
                                         const std::vector<HalfSpace>& half_spaces,
                                         const Front& front, const std::vector<double>& reference) {
  // The unit cube reaches from the reference to beyond the largest values.
  const size_t d = reference.size();
  Corner origin{};
  Corner error{};
  Corner side{};
  Corner side_in_points{};
  for (size_t i = 0; i < d; ++i) {
    origin[i] = landscape.to_value(i, reference[i]);
    error[i] = error_in(landscape, i, reference[i]);
    side[i] = std::max(static_cast<double>(landscape.magnitude(i)) - origin[i], 0.0) + error[i];
    side_in_points[i] = side[i] * landscape.step(i);
  }
  const double longest = *std::max_element(side.begin(), side.end());
  std::vector<Plane> planes;
  for (const HalfSpace& half_space : half_spaces) {
    Plane& plane = planes.emplace_back();
    plane.height = half_space.height / longest;
    for (size_t i = 0; i < d; ++i) {
      plane.normal[i] = half_space.normal[i] * (side[i] / longest);
      plane.height += half_space.normal[i] * ((error[i] - origin[i]) / longest);
    }
  }
  const double bound = volume_under(planes);
  const double reached = volume_of(front, reference, side_in_points);
  if (reached > bound * (1 + 1e-6)) refuse_unattainable();
  if (!std::isnormal(bound)) return std::nullopt;
  return rounded_up(1 - reached / (bound * (1 + 1e-10)));
}

std::optional<double> relative_gap(const Landscape& landscape,
                                   const std::vector<HalfSpace>& half_spaces, const Front& front) {
  if (front.size() == 0) return std::nullopt;
  const double best = front.living_points()[0][0];
  const double error = error_in(landscape, 0, best);
  auto most = static_cast<double>(landscape.magnitude(0));
  for (const HalfSpace& half_space : half_spaces) {
    if (half_space.normal[0] > 0)
      most = std::min(most, std::floor(half_space.height / half_space.normal[0] + error));
  }
  const double bound = landscape.to_point(0, most) + landscape.rounding(0);
  if (best > bound + error * landscape.step(0) + 1e-6 * std::abs(bound)) refuse_unattainable();
  if (best >= bound) return 0;
  if (best < 0 && bound >= 0) return std::nullopt;
  return (bound - best) / std::abs(bound) + 1e-12;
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
  const std::array<double, 2> units{sides.front(), sides.back()};
  const double volume = truth.hypervolume(reference.data(), units);
  return std::isnormal(volume) ? rounded_up(1 - front.hypervolume(reference.data(), units) / volume)
                               : 1;
}

}  // namespace hammingball
