#include "hammingball/search/front/front_sampler.hpp"

namespace hammingball {
namespace {

constexpr int kWideningCandidates = 64;
constexpr std::pair kOffAxisShare{1e-7, 0.05};
constexpr size_t kGainSample = 1024;

/// The squared distance to the nearest of some places, and its index.
std::pair<double, size_t> nearest_to(const std::vector<double>& probe,
                                     const std::vector<double>& places) {
  std::pair<double, size_t> best{kInfinity, 0};
  for (size_t index = 0; index * probe.size() < places.size(); ++index) {
    double squares = 0;
    for (size_t i = 0; i < probe.size(); ++i) {
      const double step = places[index * probe.size() + i] - probe[i];
      squares += step * step;
    }
    best = std::min(best, {squares, index});
  }
  return best;
}

}  // namespace

FrontSampler::FrontSampler(Worker& worker)
    : worker_(worker),
      stretches_(worker),
      weights_(worker.landscape().num_objectives()),
      direction_(weights_.size()) {}

bool FrontSampler::start_anywhere() {
  const bool any = worker_.archive().size() != 0;
  if (any && worker_.random().uniform() >= worker_.parameters().start_exploration) {
    start_at(next_point());
    return true;
  }
  draw_direction(worker_.random(), direction_);
  if (any) {
    measure_front();
    worker_.go_to_slot(best_in_some_direction());
  }
  direction_ = worker_.cone().narrowed(std::move(direction_));
  take_weights();
  return any;
}

void FrontSampler::start_at(Slot slot) {
  face_outwards(slot);
  direction_ = worker_.cone().narrowed(std::move(direction_));
  worker_.go_to_slot(slot);
  take_weights();
}

std::vector<double> FrontSampler::start_beside_hole() {
  measure_front();
  const bool has_hull = direction_.size() == 2 && worker_.archive().size() > 1;
  return has_hull ? start_beside_stretch() : start_beside_sparse_place();
}

std::vector<double> FrontSampler::start_beside_stretch() {
  const auto [start, way, normal] = stretches_.draw();
  for (size_t i = 0; i < 2; ++i) direction_[i] = normal[i] * worker_.landscape().spread(i);
  direction_ = normalised(direction_);
  worker_.go_to_slot(start);
  take_weights();
  return {way.begin(), way.end()};
}

std::vector<double> FrontSampler::start_beside_sparse_place() {
  constexpr int kProbes = 6;
  constexpr size_t kMaxPoints = 1024;
  const Front& front = worker_.archive().front();
  const size_t d = direction_.size();
  // Seen along the diagonal, in extents, a front has no depth.
  std::vector<Slot> slots(std::min(worker_.archive().size() * 2, kMaxPoints));
  std::vector<double> places;
  for (Slot& slot : slots) {
    slot = worker_.random_slot();
    double mean = 0;
    for (size_t i = 0; i < d; ++i) {
      places.push_back(front[slot][i] / worker_.landscape().step(i) / extent(i));
      mean += places.back() / static_cast<double>(d);
    }
    for (size_t i = places.size() - d; i < places.size(); ++i) places[i] -= mean;
  }

  // Of a few places between two points, the one that is furthest from any point.
  double widest = -1;
  size_t edge = 0;
  std::vector<double> probe(d);
  std::vector<double> way(d);
  for (int attempt = 0; attempt < kProbes; ++attempt) {
    const double* from = &places[d * worker_.random().below(slots.size())];
    const double* to = &places[d * worker_.random().below(slots.size())];
    const double share = worker_.random().uniform();
    for (size_t i = 0; i < d; ++i) probe[i] = from[i] + share * (to[i] - from[i]);
    const auto [squares, nearest] = nearest_to(probe, places);
    if (squares <= widest) continue;
    widest = squares;
    edge = nearest;
    for (size_t i = 0; i < d; ++i) way[i] = 2 * (probe[i] - places[d * edge + i]) * extent(i);
  }
  start_at(slots[edge]);
  worker_.spend(kProbes * slots.size());
  return way;
}

void FrontSampler::measure_front() {
  const Archive& archive = worker_.archive();
  if (extent_ && archive.num_serials() <= serials_when_measured_ + archive.size() / 16) return;
  serials_when_measured_ = archive.num_serials();
  extent_.emplace(worker_.landscape(), archive.front());
}

void FrontSampler::take_weights() {
  weights_.aim(worker_.landscape(), direction_);
  worker_.climber().set_weights(weights_);
  measure_gain();
}

double FrontSampler::measure_gain() {
  const size_t n = worker_.landscape().num_variables();
  double sum = 0;
  int count = 0;
  for (size_t variable = 0; variable < n; variable += n / kGainSample + 1) {
    const float gain = std::abs(worker_.climber().gain(static_cast<Variable>(variable)));
    sum += gain;
    count += gain > 0 ? 1 : 0;
  }
  typical_gain_ = count == 0 ? 1 : sum / count;
  worker_.spend(kTicksPerMove);
  return typical_gain_;
}

/// The best of a few points, in the direction drawn or along one axis.
Slot FrontSampler::best_in_some_direction() {
  const Landscape& landscape = worker_.landscape();
  const Front& front = worker_.archive().front();
  if (worker_.random().below(2) == 0) {
    const double off_axis = worker_.random().log_uniform(kOffAxisShare);
    for (double& share : direction_) share *= off_axis;
    direction_[worker_.random().below(direction_.size())] = 1;
  }
  Slot best = worker_.random_slot();
  for (int attempt = 0; attempt < kWideningCandidates; ++attempt) {
    const Slot other = worker_.random_slot();
    double lead = 0;
    for (size_t i = 0; i < direction_.size(); ++i) {
      lead += direction_[i] * (front[other][i] - front[best][i]) /
              (landscape.spread(i) * landscape.step(i));
    }
    if (lead > 0) best = other;
  }
  return best;
}

Slot FrontSampler::next_point() {
  const Slot slot = worker_.archive().first_since(next_serial_);
  if (slot == kNoSlot) return worker_.random_slot();
  next_serial_ = worker_.archive().serial(slot) + worker_.team_size();
  return slot;
}

/// The normal of an ellipsoid through the front, with some noise.
void FrontSampler::face_outwards(Slot slot) {
  const Landscape& landscape = worker_.landscape();
  measure_front();
  draw_direction(worker_.random(), direction_);
  for (size_t i = 0; i < direction_.size(); ++i) {
    const double height =
        std::max(worker_.archive().front()[slot][i] - extent_->nadir[i], 0.0) / landscape.step(i);
    direction_[i] = (height / extent(i) + worker_.parameters().start_noise * direction_[i]) *
                    landscape.spread(i) / extent(i);
  }
}

}  // namespace hammingball
