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
    const double place = std::clamp((point[i] - origin_[i]) / widths_[i], -1e15, 1e15);
    // The same as std::floor, which is a call on the oldest processors that the build allows.
    auto box = static_cast<std::int64_t>(place);
    box -= place < static_cast<double>(box) ? 1 : 0;
    hash = (hash ^ (hash >> 29U)) * 0x9e3779b97f4a7c15 + static_cast<std::uint64_t>(box);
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
    if (holder != slot && better(front[slot], front[holder])) holder = slot;
  }
}

void EpsilonGrid::coarsen(const Front& front, size_t allowed, const IsLate& is_late) {
  constexpr double kOvershoot = 1.03;  // So that the last few points take few passes.
  constexpr double kCoarsest = 0.5;
  const auto has_time = [&] { return !is_late || !is_late(); };
  const auto excess_at = [&](double divisions) {
    divisions_ = divisions;
    fill_boxes(front);
    return static_cast<double>(boxes_.size()) / static_cast<double>(allowed);
  };
  // In many objectives a fine grid has a box for every point. Strides that double cross that
  // stretch in a few passes, and bisection takes back what the last one had too much.
  double stride = kOvershoot;
  for (double excess = excess_at(divisions_); excess > 1 && divisions_ > kCoarsest;) {
    if (!has_time()) return drop_surplus(allowed);
    const double before = excess;
    excess = excess_at(divisions_ / (stride * root(excess, widths_.size() - 1)));
    if (excess > 1) stride = excess * kOvershoot > before ? stride * stride : kOvershoot;
  }
  double coarse = divisions_;
  while (stride > kOvershoot * std::sqrt(kOvershoot)) {
    stride = std::sqrt(stride);
    // Late, a grid that is too fine is better than one that may have left hardly any point.
    const bool is_last = !has_time();
    if (excess_at(coarse * (is_last ? stride * stride : stride)) <= 1) coarse = divisions_;
    if (is_last) return drop_surplus(allowed);
  }
  if (divisions_ != coarse) excess_at(coarse);
}

void EpsilonGrid::drop_surplus(size_t allowed) {
  const size_t count = boxes_.size();
  size_t credit = 0;
  for (auto box = boxes_.begin(); box != boxes_.end();) {
    const bool stays = (credit += allowed) >= count;
    credit -= stays ? count : 0;
    box = stays ? std::next(box) : boxes_.erase(box);
  }
}

void EpsilonGrid::thin(Front& front, size_t target, const IsLate& is_late) {
  const size_t d = front.num_objectives();
  // A front has d - 1 dimensions, which tells how fast the occupied boxes dwindle.
  constexpr double kTooFineAtFirst = 4;
  if (!active()) divisions_ = kTooFineAtFirst * root(static_cast<double>(target), d - 1);
  fit(front);
  coarsen(front, target > d ? target - d : 1, is_late);
  std::vector<bool> stays(front.num_slots());
  for (const Slot slot : extremes_) stays[slot] = true;
  for (const auto& [box, slot] : boxes_) stays[slot] = true;
  for (Slot slot = 0; slot < front.num_slots(); ++slot) {
    if (front.alive(slot) && !stays[slot]) front.condemn(slot);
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
