#include "hammingball/search/penalty_weights.hpp"

namespace hammingball {

PenaltyWeights::PenaltyWeights(const Climber& climber)
    : climber_(climber), rows_(climber.neighbourhood().constraints()) {}

void PenaltyWeights::reset() {
  weights_.assign(rows_.size(), 1);
  refresh();
}

void PenaltyWeights::refresh() {
  local_gains_.assign(climber_.solution().size(), 0);
  for (Row row = 0; row < rows_.size(); ++row) share_out(row, weights_[row]);
}

void PenaltyWeights::raise(Row row) {
  weights_[row] += 1;
  share_out(row, 1);
}

void PenaltyWeights::share_out(Row row, double weight) {
  if (!rows_[row].local || climber_.slacks().slack(row) >= rows_[row].largest_change) return;
  for (const auto& member : rows_.members(row)) {
    local_gains_[member.variable] += weight * repaired(row, change(member));
  }
}

void PenaltyWeights::flip(Variable variable) {
  const double own_gain = local_gains_[variable];
  const Value step = climber_.solution()[variable] ? -1 : 1;
  for (const auto& use : rows_.local_uses(variable)) {
    const Value before = climber_.slacks().slack(use.row);
    if (rows_.kind(use.row) == RowKind::kImplication) {  // The commonest, and worth a short cut.
      // The other literal becomes, or stops being, all that can hold the row.
      const Variable other = rows_[use.row].parity ^ variable;
      const Value own = step * use.slope;
      const bool other_holds = before == (own > 0 ? 0 : 1);
      local_gains_[other] += (other_holds == (own > 0) ? 1 : -1) * weights_[use.row];
      continue;
    }
    const Value after = before + step * use.slope;
    const auto& info = rows_[use.row];
    if (std::min(before, after) >= info.largest_change) continue;
    const double unit = info.per_step * weights_[use.row];
    const Value own = std::min<Value>(before, 0) - std::min<Value>(after, 0);
    for (const auto& member : rows_.members(use.row)) {
      const Value other = change(member);
      const Value shift = std::min<Value>(after + other, 0) - std::min<Value>(before + other, 0);
      local_gains_[member.variable] += static_cast<double>(shift + own) * unit;
    }
  }
  local_gains_[variable] = -own_gain;
}

}  // namespace hammingball
