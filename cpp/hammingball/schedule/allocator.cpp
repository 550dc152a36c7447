#include "hammingball/schedule/allocator.hpp"

#include <algorithm>
#include <numeric>

#include "hammingball/support/portable_math.hpp"

namespace hammingball {

Allocator::Allocator(size_t num_arms, const Parameters& parameters)
    : arms_(num_arms), forgetting_(parameters.schedule_forgetting) {
  for (Arm& arm : arms_)
    arm = {parameters.schedule_reserve / static_cast<double>(num_arms), 1, {}, 0, 0};
}

double Allocator::Arm::merit() const {
  const double rate = recent.cost > 0 ? recent.gain / recent.cost : 0;
  return rate * rate;
}

void Allocator::record(size_t arm, const Yield& yield) {
  constexpr double kForgotten = 0.02;
  const Seconds cost = std::max(yield.cost, kSecondsPerTick);
  const double kept = portable_exp(-forgetting_ * cost / (spent_ + cost / 2));
  for (Arm& each : arms_) {
    each.freshness *= kept;
    // Or the last arm to have gained would keep the lead for good, however long ago that was.
    each.recent = {each.freshness > kForgotten ? kept * each.recent.gain : 0,
                   kept * each.recent.cost};
  }
  Arm& own = arms_[arm];
  if (yield.gain > 0) {
    own.recent.gain += yield.gain;
    own.freshness = 1;
  }
  own.recent.cost += cost;
  own.spent += cost;
  spent_ += cost;
  const double own_share = share(arm);
  own.next_turn = own_share > 0 ? own.next_turn + cost / own_share : kInfinity;
}

void Allocator::record_together(const std::vector<Yield>& yields) {
  std::vector<size_t> arms(yields.size());
  std::iota(arms.begin(), arms.end(), 0);
  std::stable_sort(arms.begin(), arms.end(),
                   [&](size_t a, size_t b) { return yields[a].cost > yields[b].cost; });
  for (const size_t arm : arms) record(arm, yields[arm]);
}

double Allocator::share(size_t arm) const {
  double floors = 0;
  double merits = 0;
  double priors = 0;
  for (const Arm& each : arms_) {
    floors += each.floor;
    merits += each.merit();
    priors += each.prior;
  }
  const Arm& own = arms_[arm];
  if (floors >= 1) return own.floor / floors;
  return own.floor + (1 - floors) * (merits > 0 ? own.merit() / merits : own.prior / priors);
}

size_t Allocator::next() const {
  const auto sooner = [](const Arm& a, const Arm& b) { return a.next_turn < b.next_turn; };
  return static_cast<size_t>(std::min_element(arms_.begin(), arms_.end(), sooner) - arms_.begin());
}

}  // namespace hammingball
