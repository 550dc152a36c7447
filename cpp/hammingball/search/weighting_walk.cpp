#include "hammingball/search/weighting_walk.hpp"

namespace hammingball {
namespace {

constexpr size_t kSampledRows = 8;
constexpr size_t kSampledFlips = 48;

}  // namespace

WeightingWalk::WeightingWalk(Worker& worker, Departures& departures)
    : worker_(worker),
      climber_(worker.climber()),
      slacks_(climber_.slacks()),
      rows_(climber_.neighbourhood().constraints()),
      departures_(departures),
      free_from_(worker.landscape().num_variables()) {}

void WeightingWalk::run(double deadline) {
  const auto size = static_cast<double>(free_from_.size());
  while (worker_.now() < deadline) {
    // Until something feasible is found, one walk goes on and keeps what its weights have learnt.
    if (steps_left_ == 0 || departures_.count() != departure_) {
      if (departures_.depart() || steps_ == 0) {
        slacks_.set_all_weights(1);
        pressure_ = 0;
      }
      departure_ = departures_.count();
      pressure_step_ = worker_.random().log_uniform(0.002, 0.3) / departures_.typical_gain();
      steps_left_ =
          static_cast<std::uint64_t>(worker_.random().log_uniform(size + 100, 8 * (size + 100)));
    }
    for (int i = 0; i < 64 && steps_left_ > 0; ++i, --steps_left_) step();
  }
}

void WeightingWalk::step() {
  ++steps_;
  std::optional<Candidate> best;
  const auto violated = slacks_.violated();
  for (size_t i = 0; i < std::min(violated.size(), kSampledRows); ++i) {
    consider_repairs(violated.size() <= kSampledRows ? violated[i] : random_violated_row(), best);
  }
  const bool lagging = worker_.covered(climber_.objectives().data());
  if (lagging || slacks_.feasible()) consider_improvements(best);

  if (!best || best->score <= 0) {
    for (const Row row : violated) slacks_.set_weight(row, slacks_.weight(row) + 1);
    worker_.spend(violated.size());
    if (lagging) pressure_ += pressure_step_;
    if (!slacks_.feasible()) {
      best.reset();
      consider_repairs(random_violated_row(), best);
    }
  }
  const Variable variable =
      best ? best->variable : static_cast<Variable>(worker_.random().below(free_from_.size()));
  free_from_[variable] = steps_ + 1 + worker_.random().below(2);
  worker_.flip(variable);
  worker_.report();
}

Row WeightingWalk::random_violated_row() {
  return slacks_.violated()[worker_.random().below(slacks_.violated().size())];
}

void WeightingWalk::consider(Variable variable, std::optional<Candidate>& best) {
  worker_.spend(1);
  double score = slacks_.relief(variable) + pressure_ * climber_.gain(variable);
  if (free_from_[variable] > steps_) score -= 1e12;
  // Ties go to the variable that has rested longest.
  if (!best || score > best->score + 1e-9 ||
      (score > best->score - 1e-9 && free_from_[variable] < free_from_[best->variable])) {
    best = Candidate{variable, score};
  }
}

void WeightingWalk::consider_repairs(Row row, std::optional<Candidate>& best) {
  const auto members = rows_.members(row);
  const bool all = members.size() <= kSampledFlips;
  const size_t count = all ? members.size() : kSampledFlips;
  for (size_t i = 0; i < count; ++i) {
    const auto [variable, slope] = members[all ? i : worker_.random().below(members.size())];
    // A slope of zero may hide a product.
    if ((climber_.solution()[variable] ? -slope : slope) >= 0 || !rows_[row].local) {
      consider(variable, best);
    }
  }
}

void WeightingWalk::consider_improvements(std::optional<Candidate>& best) {
  for (const auto flips : climber_.improving_flips()) {
    const size_t count = std::min<size_t>(flips.size(), kSampledFlips);
    const size_t first = worker_.random().below(flips.size());
    for (size_t i = first; i < first + count; ++i) {
      consider(flips[i < flips.size() ? i : i - flips.size()], best);
    }
  }
}

}  // namespace hammingball
