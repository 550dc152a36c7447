#include "hammingball/search/departures.hpp"

namespace hammingball {

Departures::Departures(Worker& worker)
    : worker_(worker), weights_(worker.landscape().num_objectives()), direction_(weights_.size()) {}

void Departures::measure_front() {
  const Archive& archive = worker_.archive();
  if (archive.num_serials() <= serials_when_measured_ + archive.size() / 16) return;
  serials_when_measured_ = archive.num_serials();
  ideal_.assign(direction_.size(), -std::numeric_limits<double>::infinity());
  nadir_.assign(direction_.size(), std::numeric_limits<double>::infinity());
  for (Slot slot = 0; slot < archive.front().num_slots(); ++slot) {
    for (size_t i = 0; archive.front().alive(slot) && i < direction_.size(); ++i) {
      ideal_[i] = std::max(ideal_[i], archive.front()[slot][i]);
      nadir_[i] = std::min(nadir_[i], archive.front()[slot][i]);
    }
  }
}

void Departures::measure_gains() {
  const size_t n = worker_.landscape().num_variables();
  double sum = 0;
  int count = 0;
  for (size_t variable = 0; variable < n; variable += n / 1024 + 1) {
    const float gain = std::abs(worker_.climber().gain(static_cast<Variable>(variable)));
    sum += gain;
    count += gain > 0 ? 1 : 0;
  }
  typical_gain_ = count == 0 ? 1 : sum / count;
}

/// The best of a few points, in a direction drawn at random or along one axis.
Slot Departures::scout() {
  const Landscape& landscape = worker_.landscape();
  const Front& front = worker_.archive().front();
  if (worker_.random().below(2) == 0) {
    for (double& share : direction_) share *= 0.02;
    direction_[worker_.random().below(direction_.size())] = 1;
  }
  Slot best = worker_.random_slot();
  for (int attempt = 0; attempt < 64; ++attempt) {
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

/// Each new point in turn, or any; the direction is the normal of an ellipsoid through the front.
Slot Departures::revisit() {
  const Landscape& landscape = worker_.landscape();
  Slot slot = worker_.archive().first_since(next_serial_);
  if (slot == kNoSlot) {
    slot = worker_.random_slot();
  } else {
    next_serial_ = worker_.archive().serial(slot) + worker_.team_size();
  }
  measure_front();
  for (size_t i = 0; i < direction_.size(); ++i) {
    const double spread = landscape.spread(i) * landscape.step(i);
    const double extent = ideal_[i] - nadir_[i] + 0.1 * spread;
    const double place = std::max(worker_.archive().front()[slot][i] - nadir_[i], 0.0) / extent;
    direction_[i] = (place + 0.2 * direction_[i]) * spread / extent;
  }
  return slot;
}

bool Departures::depart(double scouting) {
  const bool any = worker_.archive().size() != 0;
  ++count_;
  draw_direction(worker_.random(), direction_);
  if (any) worker_.go_to_slot(worker_.random().uniform() < scouting ? scout() : revisit());
  weights_.aim(worker_.landscape(), direction_);
  worker_.climber().set_weights(weights_);
  measure_gains();
  worker_.spend(Worker::kMoveEffort);
  return any;
}

}  // namespace hammingball
