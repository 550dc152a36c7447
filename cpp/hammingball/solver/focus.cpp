#include "hammingball/solver/focus.hpp"

#include "hammingball/run/reference_point.hpp"

namespace hammingball {
namespace {

std::vector<double> extents_of(const Landscape& landscape, const Front& front) {
  std::vector<double> extents = FrontExtent(landscape, front).lengths;
  for (size_t i = 0; i < extents.size(); ++i) extents[i] *= landscape.step(i);
  return extents;
}

/// The point among the slots that is best in this direction.
const double* furthest(const Direction& direction, const Landscape& landscape, const Front& front,
                       const std::vector<Slot>& slots) {
  std::vector<double> weights(direction.size());
  for (size_t i = 0; i < weights.size(); ++i)
    weights[i] = direction[i] / (landscape.spread(i) * landscape.step(i));
  std::pair<double, Slot> best{-kInfinity, slots[0]};
  for (const Slot slot : slots)
    best = std::max(best,
                    {std::inner_product(weights.begin(), weights.end(), front[slot], 0.0), slot});
  return front[best.second];
}

/// The mean of the optima of the nearest directions. A lucky point of a rough front is the optimum
/// of far too many.
std::vector<double> smoothed(const Direction& direction, const std::vector<Direction>& directions,
                             const std::vector<const double*>& optima) {
  constexpr size_t kNeighbourhoods = 16;
  const size_t count = directions.size() / kNeighbourhoods;
  std::vector<std::pair<double, size_t>> distances(directions.size());
  for (size_t k = 0; k < directions.size(); ++k) {
    distances[k].second = k;
    for (size_t i = 0; i < direction.size(); ++i)
      distances[k].first += std::abs(directions[k][i] - direction[i]);
  }
  std::partial_sort(distances.data(), distances.data() + count,
                    distances.data() + distances.size());
  std::vector<double> mean(direction.size());
  for (size_t k = 0; k < count; ++k) {
    for (size_t i = 0; i < mean.size(); ++i)
      mean[i] += optima[distances[k].second][i] / static_cast<double>(count);
  }
  return mean;
}

}  // namespace

Cone cone_towards(const RegionOfInterest& region, const Landscape& landscape, const Front& rough,
                  Random& random) {
  constexpr size_t kDirections = 512;
  constexpr Slot kMostPoints = 4096;
  // In extents of the rough front. The finished one lies further out, and a cone that is too
  // narrow loses far more than one that is too wide.
  constexpr double kMargin = 0.05;
  constexpr double kNarrowest = 0.98;  // The most that the least shares may add up to.
  const size_t d = landscape.num_objectives();
  if (rough.size() < 2) return Cone(d);
  std::vector<Slot> slots;
  size_t seen = 0;
  for (Slot slot = 0; slot < rough.num_slots(); ++slot) {
    if (rough.alive(slot) && seen++ % (rough.size() / kMostPoints + 1) == 0) slots.push_back(slot);
  }
  const std::vector<double> extents = extents_of(landscape, rough);
  std::vector<Direction> directions(kDirections, Direction(d));
  std::vector<const double*> optima;
  for (Direction& direction : directions) {
    draw_direction(random, direction);
    optima.push_back(furthest(direction, landscape, rough, slots));
  }
  std::vector<double> misses;
  misses.reserve(kDirections);
  for (const Direction& direction : directions)
    misses.push_back(region.miss(smoothed(direction, directions, optima).data(), extents));

  // The further the rough front is from the region, the less it tells of where they will meet.
  const double tolerated = 2 * *std::min_element(misses.begin(), misses.end()) + kMargin;
  std::vector<double> least(d, 1);
  for (size_t k = 0; k < kDirections; ++k) {
    for (size_t i = 0; misses[k] <= tolerated && i < d; ++i)
      least[i] = std::min(least[i], directions[k][i]);
  }
  // A share that only the sample keeps above 0 would cost the front its end.
  for (double& share : least) share = share < 1 - kNarrowest ? 0 : kNarrowest * share;
  return Cone(least);
}

std::optional<std::vector<double>> cut_to(const RegionOfInterest& region,
                                          const Landscape& landscape, Archive& archive) {
  const Front& front = archive.front();
  std::vector<Slot> outside;
  for (Slot slot = 0; slot < front.num_slots() && !region.is_whole(); ++slot) {
    if (front.alive(slot) && !region.contains(front[slot])) outside.push_back(slot);
  }
  std::optional<std::vector<double>> nearest;
  if (!outside.empty() && outside.size() == front.size()) {
    const std::vector<double> extents = extents_of(landscape, front);
    const double* point =
        front[*std::min_element(outside.begin(), outside.end(), [&](Slot a, Slot b) {
          return region.miss(front[a], extents) < region.miss(front[b], extents);
        })];
    nearest.emplace(point, point + extents.size());
  }
  archive.remove(outside);
  return nearest;
}

std::vector<HalfSpace> half_spaces_of(const RegionOfInterest& region, const Landscape& landscape,
                                      const std::vector<double>& reference) {
  std::vector<HalfSpace> half_spaces;
  for (size_t i = 0; i < region.ceiling.size(); ++i) {
    if (region.ceiling[i] <= reference[i]) continue;
    std::vector<Value> normal(reference.size());
    normal[i] = 1;
    half_spaces.emplace_back(normal, landscape.first_value_from(i, region.ceiling[i]));
  }
  return half_spaces;
}

}  // namespace hammingball
