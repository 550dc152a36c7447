#include "hammingball/search/compound_move.hpp"

namespace hammingball {
namespace {

constexpr double kRuledOut = -std::numeric_limits<double>::infinity();
constexpr size_t kMaxRepairCandidates = 256;
// A chain that goes on choosing, where it is not forced, is a random walk.
constexpr size_t kFreeChoices = 12;
// Scores are floats, so a move that changes nothing may seem to gain this share of its first flip.
constexpr double kGainNoise = 1e-5;

}  // namespace

CompoundMove::CompoundMove(Worker& worker, const Merit& merit)
    : worker_(worker),
      climber_(worker.climber()),
      rows_(climber_.neighbourhood().constraints()),
      merit_(merit),
      flipped_(worker.landscape().num_variables()),
      is_refused_(flipped_.size()) {}

Variable CompoundMove::forced_by(Row row, Variable variable) const {
  const RowKind kind = rows_.kind(row);
  if (kind == RowKind::kImplication) return rows_[row].parity ^ variable;
  const Slacks& slacks = climber_.slacks();
  return kind == RowKind::kAtMostOne && slacks.slack(row) == 0 ? slacks.failing(row) : kNoVariable;
}

CompoundMove::Forecast CompoundMove::forecast(Variable variable, double floor) {
  constexpr size_t kMaxForecastFlips = 16;
  Forecast result{merit_.gain(variable), false};
  forced_flips_.clear();
  const auto uses = rows_.repaired_uses(variable);
  const auto* use = uses.begin();
  for (; use != uses.end() && forced_flips_.size() < kMaxForecastFlips; ++use) {
    if (!breaks(*use, variable)) continue;
    result.breaks = true;
    const Variable other = forced_by(use->row, variable);
    if (other == kNoVariable) continue;
    if (flipped_[other]) return {kRuledOut, true};
    if (std::find(forced_flips_.begin(), forced_flips_.end(), other) != forced_flips_.end())
      continue;
    forced_flips_.push_back(other);
    const double gain = merit_.gain(other);
    result.gain += gain;
    if (result.gain <= floor && gain <= 0 && forced_flips_.size() > 1) break;
  }
  worker_.spend(1 + static_cast<size_t>(use - uses.begin()) / 4);
  return result;
}

void CompoundMove::flip(Variable variable) {
  for (const auto& use : rows_.repaired_uses(variable)) {
    if (!breaks(use, variable)) continue;
    const Variable other = forced_by(use.row, variable);
    other == kNoVariable ? open_.push_back(use.row) : forced_.push_back({use.row, other});
  }
  gain_ += merit_.gain(variable);
  flips_.push_back(variable);
  flipped_.flip(variable);
  worker_.flip(variable);
}

bool CompoundMove::extend(Variable variable) {
  if (flipped_[variable]) return false;
  const size_t size = flips_.size();
  const double gain = gain_;
  forced_.clear();
  open_.clear();
  flip(variable);
  // Closing a facility sends all its customers elsewhere, and each of those is a choice.
  size_t choices_left = kFreeChoices + forced_.size() + open_.size();
  for (;;) {
    Variable next = kNoVariable;
    if (!forced_.empty()) {
      const Repair repair = forced_.back();
      forced_.pop_back();
      if (climber_.slacks().slack(repair.row) >= 0) continue;
      if (!flipped_[repair.variable]) next = repair.variable;
    } else if (open_.empty()) {
      return true;
    } else if (climber_.slacks().slack(open_.back()) >= 0) {
      open_.pop_back();
      continue;
    } else if (choices_left-- > 0) {
      next = best_repair(open_.back());
    }
    if (next == kNoVariable) break;
    flip(next);
  }
  retract_to(size, gain);
  return false;
}

double CompoundMove::repair_score(Variable variable, double floor) const {
  // At best it mends every row that is broken.
  const size_t broken = climber_.slacks().violated().size();
  const double hopeless = floor - breakage_cost_ * static_cast<double>(broken);
  double score = merit_.gain(variable);
  for (const auto& use : rows_.repaired_uses(variable)) {
    if (score < hopeless) return kRuledOut;
    if (breaks(use, variable)) {
      const Variable other = forced_by(use.row, variable);
      if (other != kNoVariable && flipped_[other]) return kRuledOut;
      score -= breakage_cost_ + (other == kNoVariable ? 0 : std::max(-merit_.gain(other), 0.0));
    } else if (climber_.slacks().slack(use.row) < 0) {
      score += breakage_cost_;
    }
  }
  return score;
}

Variable CompoundMove::best_repair(Row row) {
  const auto members = rows_.members(row);
  const size_t count = std::min(members.size(), kMaxRepairCandidates);
  Variable best = kNoVariable;
  double best_score = kRuledOut;
  for (size_t i = 0, place = worker_.random().below(members.size()); i < count; ++i) {
    place = place + 1 < members.size() ? place + 1 : 0;
    const auto [variable, slope] = members[place];
    if (climber_.solution()[variable] == (slope > 0) || flipped_[variable]) continue;
    worker_.spend(1 + rows_.repaired_uses(variable).size() / 4);
    if (const double score = repair_score(variable, best_score); score > best_score) {
      best_score = score;
      best = variable;
    }
  }
  return best;
}

void CompoundMove::follow_up(bool neighbours) {
  const Slacks& slacks = climber_.slacks();
  for (size_t i = 0; i < flips_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows.
    const Variable variable = flips_[i];
    for (const auto& use : rows_.repaired_uses(variable)) {
      const bool helped = climber_.solution()[variable] == (use.slope > 0);
      const Value slack = slacks.slack(use.row);
      if (!helped || slack <= 0 || slack - std::abs(use.slope) >= rows_[use.row].largest_change)
        continue;
      const RowKind kind = rows_.kind(use.row);
      if (kind == RowKind::kImplication || kind == RowKind::kClause) {
        try_follow_up(slacks.holding(use.row) ^ variable);
        continue;
      }
      for (const auto [other, slope] : rows_.members(use.row)) {
        if (slacks.slack(use.row) <= 0) break;
        if (climber_.solution()[other] == (slope > 0)) try_follow_up(other);
      }
    }
    if (!neighbours) continue;
    for (const Variable other : climber_.neighbourhood().graph().neighbours(variable))
      try_follow_up(other);
  }
  for (const Variable variable : refused_) is_refused_.flip(variable);
  refused_.clear();
}

void CompoundMove::try_follow_up(Variable variable) {
  if (flipped_[variable] || is_refused_[variable] || forecast(variable, 0).gain <= 0) return;
  const size_t size = flips_.size();
  const double gain = gain_;
  const double noise = kGainNoise * std::abs(merit_.gain(variable));
  if (extend(variable) && gain_ > gain + noise) return;
  retract_to(size, gain);
  // Or each customer that leaves a facility would try to close it again.
  refused_.push_back(variable);
  is_refused_.flip(variable);
}

void CompoundMove::keep() {
  for (const Variable variable : flips_) flipped_.flip(variable);
  flips_.clear();
  gain_ = 0;
}

void CompoundMove::retract_to(size_t size, double gain) {
  for (; flips_.size() > size; flips_.pop_back()) {
    flipped_.flip(flips_.back());
    worker_.flip(flips_.back());
  }
  gain_ = gain;
}

}  // namespace hammingball
