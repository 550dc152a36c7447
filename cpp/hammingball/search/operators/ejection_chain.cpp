#include "hammingball/search/operators/ejection_chain.hpp"

namespace hammingball {

namespace {

// A swap under two families of rows has four links. Twice as many are allowed half as often.
constexpr double kLinksOfSwap = 4;
constexpr size_t kMostLinks = 256;  // Closing a site may take dozens.

}  // namespace

EjectionChain::EjectionChain(IntegerState& state, const IntegerEnergy& energy, Random& random)
    : state_(state), model_(state.model()), energy_(energy), random_(random) {
  for (const Column column : model_.computed()) {
    if (model_.is_in_objective(column)) charges_.push_back(column);
  }
}

bool EjectionChain::extend_until(double allowance) {
  const auto links =
      static_cast<size_t>(std::min(kLinksOfSwap / random_.uniform(), double{kMostLinks}));
  const double limit = energy_.of_objectives() + allowance;
  if (const size_t pick = random_.below(charges_.size() + model_.decisions().size());
      pick < charges_.size() && state_.feasible()) {
    const Column column = charges_[pick];
    if (!state_.is_frozen(column) && state_.value(column) > model_.lower(column))
      return press(column) && energy_.of_objectives() + review(true).rise <= limit;
  }
  start();
  for (size_t link = 1;; ++link) {
    Review found = review(false);
    const bool is_midway = found.broken != kNoRow && model_.row(found.broken).is_equality();
    const bool has_hope = energy_.of_objectives() + found.rise <= limit;
    if (has_hope || (!is_midway && (!charges_.empty() || !state_.feasible()))) {
      if (!model_.computed().empty()) {
        state_.settle();
        found = review(true);
      }
      if (energy_.of_objectives() + found.rise <= limit) return true;
    }
    if (found.broken == kNoRow || link >= links || !repair(found.broken)) return false;
  }
}

/// Lowers a computed column, which is then settled. False if some row could not be mended.
bool EjectionChain::press(Column column) {
  state_.freeze(column);
  state_.set(column, state_.value(column) - draw_step(state_.value(column) - model_.lower(column)));
  std::uint32_t broken = review(false).broken;
  for (size_t link = 0; broken != kNoRow && link < kMostLinks && repair(broken); ++link)
    broken = review(false).broken;
  state_.thaw(column);
  if (broken == kNoRow) state_.settle();
  return broken == kNoRow;
}

void EjectionChain::start() {
  const auto& violated = state_.violated_rows();
  if (!violated.empty() && random_.below(2) == 0 &&
      repair(violated[random_.below(violated.size())]))
    return;
  const Column column = model_.decisions()[random_.below(model_.decisions().size())];
  const Value value = state_.value(column);
  const Value below = value - model_.lower(column);
  const Value above = model_.upper(column) - value;
  const bool rises = below == 0 || (above != 0 && random_.below(2) == 0);
  state_.set(column, rises ? value + draw_step(above) : value - draw_step(below));
}

/// Steps of every order of size are equally likely, and the largest takes all the room.
Value EjectionChain::draw_step(Value room) {
  size_t orders = 1;
  while ((room >> orders) != 0) ++orders;
  const size_t order = room == 1 ? 0 : random_.below(orders + 1);
  const size_t least = size_t{1} << order;
  return std::min(static_cast<Value>(least + random_.below(least)), room);
}

bool EjectionChain::repair(std::uint32_t row) {
  const IntegerModel::Row& bounds = model_.row(row);
  const Value need = std::clamp(state_.sum(row), bounds.lower, bounds.upper) - state_.sum(row);
  const auto entries = model_.entries(row);
  Column best = kNoColumn;
  Value best_value = 0;
  double least_rise = kInfinity;
  size_t place = random_.below(entries.size());
  size_t seen = 0;
  for (size_t tried = 0; seen < entries.size() && tried < choices_; ++seen) {
    if (++place == entries.size()) place = 0;
    const auto [column, coefficient] = entries[place];
    const Value value = state_.value(column);
    const bool rises = (need > 0) == (coefficient > 0);
    const Value room = rises ? model_.upper(column) - value : value - model_.lower(column);
    if (room == 0 || state_.has_changed(column) || !model_.is_decision(column)) continue;
    const Value step =
        room == 1 ? 1 : std::min((std::abs(need) - 1) / std::abs(coefficient) + 1, room);
    const Value next = rises ? value + step : value - step;
    const double rise = choices_ == 1 ? 0 : energy_.estimate_rise(column, next);
    state_.count_ticks(model_.uses(column).size() + model_.products_of(column).size());
    ++tried;
    if (rise >= least_rise) continue;
    least_rise = rise;
    best = column;
    best_value = next;
  }
  state_.count_ticks(seen / 2 + 4);
  if (best != kNoColumn) state_.set(best, best_value);
  return best != kNoColumn;
}

EjectionChain::Review EjectionChain::review(bool is_settled) {
  Review found;
  double worst = 0;
  bool has_equality = false;
  for (const auto& [index, before] : state_.changed_rows()) {
    const IntegerModel::Row& row = model_.row(index);
    const Value growth = row.excess(state_.sum(index)) - row.excess(before);
    if (growth == 0) continue;
    if (!is_settled && growth > 0 && row.supported != kNoColumn && !state_.is_frozen(row.supported))
      continue;
    const double rise = energy_.penalty(index) * static_cast<double>(growth);
    found.rise += rise;
    if (growth < 0 || std::pair(row.is_equality(), rise) < std::pair(has_equality, worst)) continue;
    found.broken = index;
    has_equality = row.is_equality();
    worst = rise;
  }
  state_.count_ticks(state_.changed_rows().size() / 2 + 2);
  return found;
}

}  // namespace hammingball
