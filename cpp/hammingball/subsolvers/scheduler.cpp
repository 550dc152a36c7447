#include "hammingball/subsolvers/scheduler.hpp"

#include "hammingball/schedule/milestones.hpp"

namespace hammingball {
namespace {

// Credit is given from the start as if the run were this old, so that a quick proof comes at once.
constexpr Seconds kHeadStart = 0.05;
// A share of the run's age. So much later, a subsolver that waits is asked again, and a turn hands
// in its new points.
constexpr double kSoon = 0.125;
constexpr Seconds kCostOfAsking = 1e-5;

}  // namespace

Scheduler::Scheduler(Context& context, Exchange& exchange,
                     const std::vector<Subsolver*>& subsolvers, size_t num_workers)
    : context_(context),
      parameters_(context.run().parameters()),
      exchange_(exchange),
      is_beside_(num_workers > 1),
      threads_(exchange.repeatable() ? 1 : static_cast<double>(num_workers)),
      allocator_(subsolvers.size() + 1, parameters_) {
  for (Subsolver* subsolver : subsolvers) {
    allocator_.set_prior(members_.size(), 0);
    members_.push_back({subsolver, {subsolver->name()}});
  }
  allocator_.set_floor(search_arm(), parameters_.schedule_reserve);
}

Seconds Scheduler::begin_turn(const Pulse& pulse, Seconds next_chance) {
  Yield searched = pulse.total - pulse_.total;
  pulse_ = pulse;
  searched.gain += hope(searched.cost);
  if (searched.cost > 0) allocator_.record(search_arm(), searched);
  const std::uint64_t serials = context_.findings().archive.num_serials();
  if (std::exchange(serials_seen_, serials) != serials) last_gain_ = pulse.total.cost;
  next_chance_ = std::max({next_chance, (1 + kSoon) * pulse.now, kHeadStart});
  if (pulse.left <= 0 || context_.run().stop_flag().raised()) return 0;

  set_floors(context_.findings().archive.size() == 0 || context_.options().wants_proof());
  Seconds length = 0;
  for (size_t arm = 0; arm < members_.size(); ++arm) {
    if (is_due(arm, pulse.now)) length = std::max(length, credit(arm, pulse.now));
  }
  if (length <= 0) return 0;
  exchange_.begin_turn(pulse, has_stalled());
  turn_end_ = pulse.now + length;
  turn_time_ = 0;
  return length;
}

bool Scheduler::has_stalled() const {
  return last_gain_ > 0 && pulse_.total.cost > parameters_.stall_proof_factor * last_gain_;
}

void Scheduler::set_floors(bool is_urgent) {
  const auto floor_of = [&](const Member& member) {
    if (member.outlook.prospect == Prospect::kFinished) return 0.0;
    const bool is_useful = member.outlook.prospect == Prospect::kUseful;
    if (is_urgent || (is_useful && has_stalled())) return parameters_.subsolver_urgent_share;
    return is_useful ? parameters_.subsolver_useful_share : parameters_.subsolver_trial_share;
  };
  double total = 0;
  for (const Member& member : members_) total += floor_of(member);
  // However many there are, they must earn any more than this.
  const double room = is_urgent || has_stalled() ? 1 - parameters_.schedule_reserve
                                                 : 2 * parameters_.subsolver_useful_share;
  const double scale = total > room ? room / total : 1;
  for (size_t arm = 0; arm < members_.size(); ++arm)
    allocator_.set_floor(arm, scale * floor_of(members_[arm]));
}

Seconds Scheduler::credit(size_t arm, Seconds now) const {
  const Seconds end = pulse_.now + pulse_.left;
  const Seconds horizon = std::min(std::max(next_chance_, now), end);
  return std::min(allocator_.share(arm) * horizon * threads_ - allocator_.spent(arm), end - now);
}

bool Scheduler::is_due(size_t arm, Seconds now) const {
  const Member& member = members_[arm];
  // Tiny tasks would cost more in changing over than they do.
  const Seconds last_chance = (pulse_.now + pulse_.left - now) / 2;
  const Seconds least = std::max(std::min(member.outlook.least_time, last_chance),
                                 kSoon * parameters_.subsolver_trial_share * now);
  return member.outlook.prospect != Prospect::kFinished && now >= member.waits_until &&
         credit(arm, now) > least;
}

void Scheduler::take_turn() {
  const Seconds start = exchange_.now();
  const std::uint64_t kept = exchange_.points_kept();
  // There the workers expect the turn back at its end. Otherwise it lasts while any task is due.
  const Seconds end = is_beside_ && exchange_.repeatable() ? turn_end_ : kInfinity;
  try {
    for (size_t arm = 0; arm < members_.size() && !exchange_.proof();) {
      const Seconds now = exchange_.now();
      const bool has_news = is_beside_ && !exchange_.repeatable() && exchange_.points_kept() > kept;
      if (now >= end || (has_news && now > (1 + kSoon) * start)) break;
      if (!is_due(arm, now)) {
        ++arm;
        continue;
      }
      run_task(arm,
               std::min(credit(arm, now), std::max(end - now, members_[arm].outlook.least_time)));
      set_floors(exchange_.is_urgent());
      arm = 0;
    }
  } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): the workers hear of it too.
  }
  turn_time_ = exchange_.now() - start;
}

void Scheduler::run_task(size_t arm, Seconds time) {
  Member& member = members_[arm];
  const Yield before{exchange_.gain(), exchange_.now()};
  const double share = allocator_.share(arm);
  const double seconds = context_.run().seconds();
  const std::uint64_t kept = exchange_.points_kept();
  const size_t closed = exchange_.num_closed_boxes();
  const auto book = [&] {
    const Yield yield = Yield{exchange_.gain(), exchange_.now()} - before;
    member.report.seconds += context_.run().seconds() - seconds;
    member.report.points += exchange_.points_kept() - kept;
    member.boxes_closed += exchange_.num_closed_boxes() - closed;
    context_.run().trace().add({before.cost, member.report.name, share, yield});
    return yield;
  };
  try {
    member.outlook = member.subsolver->work(exchange_, time);
    exchange_.charge(kCostOfAsking);
    exchange_.review();
  } catch (const Stopped&) {
    book();
    throw;
  }
  Yield yield = book();
  Prospect& prospect = member.outlook.prospect;
  if (prospect == Prospect::kFinished) return allocator_.retire(arm);
  if (member.outlook.waits) {
    member.waits_until = (1 + kSoon) * exchange_.now() + kCostOfAsking;
    return;
  }
  const double progress = member.outlook.progress + progress_by_boxes(arm, yield.cost);
  if (progress > 0) {
    prospect = Prospect::kUseful;
    yield.gain += parameters_.subsolver_proof_worth * progress;
  }
  if (prospect == Prospect::kUseful) yield.gain += hope(yield.cost);
  allocator_.record(arm, yield);
}

double Scheduler::hope(Seconds time) const {
  const Seconds length = length_of_run(pulse_.now, pulse_.now + pulse_.left, parameters_);
  return parameters_.subsolver_hope * time / std::max(length, kSecondsPerTick);
}

double Scheduler::progress_by_boxes(size_t arm, Seconds time) const {
  const size_t closed = members_[arm].boxes_closed;
  if (closed == 0 || !exchange_.allows_proof()) return 0;
  const Seconds foreseen = (allocator_.spent(arm) + time) *
                           static_cast<double>(exchange_.num_open_boxes() + 1) /
                           static_cast<double>(closed);
  return foreseen < (1 - parameters_.schedule_reserve) * exchange_.left() ? time / foreseen : 0;
}

Seconds Scheduler::end_turn() {
  const std::uint64_t before = context_.findings().archive.num_serials();
  exchange_.end_turn();
  // A lone worker has stood still, so all new points are the subsolvers'.
  const std::uint64_t after = context_.findings().archive.num_serials();
  serials_seen_ = is_beside_ ? serials_seen_ + (after - before) : after;
  return turn_time_;
}

bool Scheduler::is_promising() const {
  return std::any_of(members_.begin(), members_.end(), [](const Member& member) {
    return member.outlook.prospect == Prospect::kUseful;
  });
}

bool Scheduler::has_given_up() const {
  const Limits& limits = context_.run().limits();
  if (context_.options().algorithm != Algorithm::kExact || limits.seconds || limits.moves ||
      exchange_.proof())
    return false;
  const auto is_finished = [](const Member& member) {
    return member.outlook.prospect == Prospect::kFinished;
  };
  return std::all_of(members_.begin(), members_.end(), is_finished) || !exchange_.allows_proof();
}

void Scheduler::report_to(Findings& findings) const {
  for (const Member& member : members_) {
    if (member.report.seconds > 0) findings.add(member.report);
  }
}

}  // namespace hammingball
