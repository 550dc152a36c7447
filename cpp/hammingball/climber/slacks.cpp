#include "hammingball/climber/slacks.hpp"

namespace hammingball {

Slacks::Slacks(const ConstraintRows& rows, const Bits& solution)
    : rows_(rows),
      solution_(solution),
      slacks_(rows.size()),
      weights_(rows.size(), 1),
      local_relief_(solution.size()),
      places_(rows.size()) {}

void Slacks::reset() {
  for (Row row = 0; row < rows_.size(); ++row) set_slack(row, rows_.slack(row, solution_));
  set_all_weights(1);
}

void Slacks::flip(Variable variable) {
  const double own_relief = local_relief_[variable];
  const Value step = solution_[variable] ? -1 : 1;
  for (const auto& use : rows_.local_uses(variable)) {
    const Value before = slacks_[use.row];
    const Value after = before + step * use.slope;
    const auto& info = rows_[use.row];
    if (std::min(before, after) < info.reach) {
      const double unit = info.per_step * weights_[use.row];
      const Value own = std::min<Value>(before, 0) - std::min<Value>(after, 0);
      for (const auto& member : rows_.members(use.row)) {
        const Value other = change(member);
        const Value shift = std::min<Value>(after + other, 0) - std::min<Value>(before + other, 0);
        local_relief_[member.variable] += static_cast<double>(shift + own) * unit;
      }
    }
    set_slack(use.row, after);
  }
  local_relief_[variable] = -own_relief;
  for (const auto& use : rows_.global_uses(variable)) {
    set_slack(use.row, slacks_[use.row] + rows_.change(use, variable, solution_));
  }
}

double Slacks::violation() {
  // A large violation that comes and goes leaves its rounding errors in a small one.
  constexpr double kTrustedTurnover = 0x1p22;
  if (!(turnover_ <= kTrustedTurnover * violation_)) {
    violation_ = turnover_ = 0;
    for (const Row row : violated_) violation_ += violation_of(row, slacks_[row]);
  }
  return violation_;
}

bool Slacks::flip_violates(Variable variable) const {
  const auto uses = rows_.uses(variable);
  return std::any_of(uses.begin(), uses.end(), [&](const auto& use) {
    return slacks_[use.row] + rows_.change(use, variable, solution_) < 0;
  });
}

void Slacks::set_weight(Row row, double weight) {
  share_relief(row, weight / weights_[row] - 1);
  weights_[row] = weight;
}

void Slacks::set_all_weights(double weight) {
  std::fill(weights_.begin(), weights_.end(), weight);
  std::fill(local_relief_.begin(), local_relief_.end(), 0);
  for (Row row = 0; row < rows_.size(); ++row) share_relief(row, 1);
}

void Slacks::share_relief(Row row, double factor) {
  if (!rows_[row].local || slacks_[row] >= rows_[row].reach) return;
  for (const auto& member : rows_.members(row)) {
    local_relief_[member.variable] += factor * relief(row, change(member));
  }
}

void Slacks::set_slack(Row row, Value slack) {
  const Value before = slacks_[row];
  slacks_[row] = slack;
  if (before >= 0 && slack >= 0) return;
  turnover_ += std::abs(violation_) + violation_of(row, slack);
  violation_ += violation_of(row, slack) - violation_of(row, before);
  if (before >= 0) {
    places_[row] = static_cast<std::uint32_t>(violated_.size());
    violated_.push_back(row);
  } else if (slack >= 0) {
    places_[violated_.back()] = places_[row];
    violated_[places_[row]] = violated_.back();
    violated_.pop_back();
  }
}

}  // namespace hammingball
