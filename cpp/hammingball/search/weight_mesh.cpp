#include "hammingball/search/weight_mesh.hpp"

#include <cmath>

namespace hammingball {
namespace {

double cosine(const Direction& a, const Direction& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

Direction blend(const Direction& a, const Direction& b, double t) {
  Direction result(a.size());
  for (size_t i = 0; i < a.size(); ++i) result[i] = (1 - t) * a[i] + t * b[i];
  const double length = std::sqrt(cosine(result, result));
  for (double& share : result) share /= length;
  return result;
}

std::vector<Direction> region(size_t num_objectives, size_t part, size_t parts) {
  std::vector<Direction> corners(num_objectives, Direction(num_objectives));
  for (size_t i = 0; i < num_objectives; ++i) corners[i][i] = 1;
  while (parts > 1 && num_objectives > 1) {
    size_t a = 0;
    size_t b = 1;
    for (size_t i = 0; i < num_objectives; ++i) {
      for (size_t j = i + 1; j < num_objectives; ++j) {
        if (cosine(corners[i], corners[j]) < cosine(corners[a], corners[b])) {
          a = i;
          b = j;
        }
      }
    }
    const size_t lower = parts / 2;
    corners[part < lower ? b : a] =
        blend(corners[a], corners[b], static_cast<double>(lower) / static_cast<double>(parts));
    parts = part < lower ? lower : parts - lower;
    part = part < lower ? part : part - lower;
  }
  return corners;
}

WeightMesh::WeightMesh(const Landscape& landscape, const std::vector<Direction>& corners)
    : landscape_(landscape) {
  for (const Direction& corner : corners) {
    for (size_t other = 0; other < size(); ++other) edges_.emplace_back(other, size());
    add_anchor(corner);
  }
}

void WeightMesh::add_anchor(Direction direction) {
  Weights weights(direction.size());
  weights.aim(landscape_, direction);
  anchors_.push_back({std::move(direction), std::move(weights), {}, {}});
}

double WeightMesh::height(const Anchor& anchor, const std::vector<Value>& values) const {
  double sum = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    sum += anchor.direction[i] * (static_cast<double>(values[i]) - landscape_.mean(i)) /
           landscape_.spread(i);
  }
  return sum;
}

double WeightMesh::gap(Edge edge) const {
  const Anchor& a = anchors_[edge.first];
  const Anchor& b = anchors_[edge.second];
  if (a.objectives.empty() || b.objectives.empty()) return 0;
  double sum = 0;
  for (size_t i = 0; i < a.direction.size(); ++i) {
    sum += (a.direction[i] - b.direction[i]) *
           static_cast<double>(a.objectives[i] - b.objectives[i]) / landscape_.spread(i);
  }
  // Weights have twenty bits, so directions closer than this are the same.
  return cosine(a.direction, b.direction) > 1 - 1e-11 ? 0 : std::abs(sum);
}

std::optional<size_t> WeightMesh::split(double least_gap) {
  Edge* widest = nullptr;
  for (Edge& edge : edges_) {
    if (const double width = gap(edge); width > least_gap) {
      least_gap = width;
      widest = &edge;
    }
  }
  if (widest == nullptr) return std::nullopt;

  const auto [a, b] = *widest;
  const size_t middle = size();
  add_anchor(blend(anchors_[a].direction, anchors_[b].direction, 0.5));
  anchors_[middle].objectives = anchors_[a].objectives;
  anchors_[middle].solution = anchors_[a].solution;
  std::vector<int> ends_joined(size());
  for (const auto& [first, second] : edges_) {
    if (first == a || first == b) ++ends_joined[second];
    if (second == a || second == b) ++ends_joined[first];
  }
  *widest = {a, middle};
  edges_.emplace_back(b, middle);
  for (size_t other = 0; other < middle; ++other) {
    if (ends_joined[other] == 2) edges_.emplace_back(other, middle);
  }
  return middle;
}

std::vector<size_t> WeightMesh::tour() const {
  std::vector<size_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  for (auto next = order.begin() + 1; next != order.end(); ++next) {
    const Direction& here = anchors_[*(next - 1)].direction;
    std::iter_swap(next, std::max_element(next, order.end(), [&](size_t a, size_t b) {
                     return cosine(here, anchors_[a].direction) <
                            cosine(here, anchors_[b].direction);
                   }));
  }
  return order;
}

}  // namespace hammingball
