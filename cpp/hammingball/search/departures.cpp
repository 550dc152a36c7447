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

bool Departures::depart() {
  const Landscape& landscape = worker_.landscape();
  Random& random = worker_.random();
  const bool any = worker_.archive().size() != 0;
  ++count_;
  draw_direction(random, direction_);
  if (any) {
    measure_front();
    const Front& front = worker_.archive().front();
    Slot slot = worker_.archive().first_since(next_serial_);  // Each new point gets a turn first.
    if (slot == kNoSlot) {
      slot = worker_.random_slot();
    } else {
      next_serial_ = worker_.archive().serial(slot) + worker_.team_size();
    }
    if (random.below(8) == 0) {  // Try to lengthen the front at one of its ends.
      const size_t objective = random.below(direction_.size());
      for (double& share : direction_) share *= 0.02;
      direction_[objective] = 1;
      for (int i = 0; i < 64; ++i) {
        const Slot other = worker_.random_slot();
        if (front[other][objective] > front[slot][objective]) slot = other;
      }
    } else {  // The normal of an ellipsoid through the front, with some noise.
      for (size_t i = 0; i < direction_.size(); ++i) {
        const double spread = landscape.spread(i) * landscape.step(i);
        const double extent = ideal_[i] - nadir_[i] + 0.1 * spread;
        const double place = std::max(front[slot][i] - nadir_[i], 0.0) / extent;
        direction_[i] = (place + 0.2 * direction_[i]) * spread / extent;
      }
    }
    worker_.go_to_slot(slot);
  }
  weights_.aim(landscape, direction_);
  worker_.climber().set_weights(weights_);
  measure_gains();
  worker_.spend(Worker::kMoveEffort);
  return any;
}

}  // namespace hammingball
