#include "hammingball/archive/epsilon_grid.hpp"

#include <cmath>
#include <iterator>

#include "hammingball/support/random.hpp"

namespace hammingball {
namespace {

/// Compares one objective first and the others after it, so the winner is never dominated.
bool more_extreme(const double* a, const double* b, size_t objective, size_t d) {
  if (a[objective] != b[objective]) return a[objective] > b[objective];
  return precedes(a, b, d);
}

double root(double x, size_t degree) {
  return portable_exp(portable_log(x) / static_cast<double>(std::max<size_t>(degree, 1)));
}

}  // namespace

std::uint64_t EpsilonGrid::box_of(const double* point) const {
  std::uint64_t hash = 0;
  for (size_t i = 0; i < widths_.size(); ++i) {
    const double box = std::clamp(std::floor((point[i] - origin_[i]) / widths_[i]), -1e15, 1e15);
    hash = (hash ^ (hash >> 29U)) * 0x9e3779b97f4a7c15 +
           static_cast<std::uint64_t>(static_cast<std::int64_t>(box));
  }
  return hash;
}

bool EpsilonGrid::better(const double* a, const double* b) const {
  double lead = 0;
  for (size_t i = 0; i < widths_.size(); ++i) lead += (a[i] - b[i]) / widths_[i];
  return lead > 0;
}

bool EpsilonGrid::is_extreme(Slot slot) const {
  return std::find(extremes_.begin(), extremes_.end(), slot) != extremes_.end();
}

/// Finds the extremes, and lays the grid over the front's extent.
void EpsilonGrid::fit(const Front& front) {
  const size_t d = front.num_objectives();
  origin_.assign(d, kInfinity);
  extremes_.assign(d, kNoSlot);
  for (Slot slot = 0; slot < front.num_slots(); ++slot) {
    for (size_t i = 0; front.alive(slot) && i < d; ++i) {
      origin_[i] = std::min(origin_[i], front[slot][i]);
      if (extremes_[i] == kNoSlot || more_extreme(front[slot], front[extremes_[i]], i, d)) {
        extremes_[i] = slot;
      }
    }
  }
  widths_.resize(d);
}

void EpsilonGrid::fill_boxes(const Front& front) {
  for (size_t i = 0; i < widths_.size(); ++i) {
    const double extent = front[extremes_[i]][i] - origin_[i];
    widths_[i] = std::clamp(extent / divisions_, 1e-300, 1e300);
  }
  boxes_.clear();
  boxes_.reserve(front.size());
  for (Slot slot = 0; slot < front.num_slots(); ++slot) {
    if (!front.alive(slot) || is_extreme(slot)) continue;
    Slot& holder = boxes_.try_emplace(box_of(front[slot]), slot).first->second;
    if (better(front[slot], front[holder])) holder = slot;
  }
}

void EpsilonGrid::thin(Front& front, size_t target) {
  const size_t d = front.num_objectives();
  const size_t allowed = target > d ? target - d : 1;
  // A front has d - 1 dimensions, which tells how fast the occupied boxes dwindle.
  constexpr double kTooFineAtFirst = 4;
  constexpr double kOvershoot = 1.03;  // So that the last few points take few passes.
  if (!active()) divisions_ = kTooFineAtFirst * root(static_cast<double>(target), d - 1);
  fit(front);
  for (fill_boxes(front); boxes_.size() > allowed && divisions_ > 0.5; fill_boxes(front)) {
    const double excess = static_cast<double>(boxes_.size()) / static_cast<double>(allowed);
    divisions_ /= kOvershoot * root(excess, d - 1);
  }
  for (Slot slot = 0; slot < front.num_slots(); ++slot) {
    if (front.alive(slot) && !is_extreme(slot) && boxes_.at(box_of(front[slot])) != slot) {
      front.condemn(slot);
    }
  }
}

bool EpsilonGrid::admit(Front& front, const double* point) {
  const size_t d = front.num_objectives();
  const Slot slot = front.num_slots();
  bool extreme = false;
  for (size_t i = 0; i < d; ++i) {
    if (!more_extreme(point, front[extremes_[i]], i, d)) continue;
    extreme = true;
    extremes_[i] = slot;
  }
  if (extreme) return true;
  const auto [box, was_empty] = boxes_.try_emplace(box_of(point), slot);
  if (!was_empty && front.alive(box->second)) {
    if (!better(point, front[box->second])) return false;
    front.remove_covered(front[box->second]);
  }
  box->second = slot;
  return true;
}

void EpsilonGrid::renumber(const std::vector<Slot>& new_slots) {
  for (Slot& slot : extremes_) slot = new_slots[slot];
  for (auto box = boxes_.begin(); box != boxes_.end();) {
    box->second = new_slots[box->second];
    box = box->second == kNoSlot ? boxes_.erase(box) : std::next(box);
  }
}

}  // namespace hammingball
