#include "hammingball/search/operators/lane_annealer.hpp"

#include <tuple>

#include "hammingball/lanes/thread_group.hpp"
#include "hammingball/search/operators/annealer.hpp"

namespace hammingball {
namespace {

constexpr unsigned kNearbyLanes = 6;  // On either side.
constexpr size_t kQuenchingPasses = 3;

std::pair<unsigned, unsigned> lanes_near(unsigned lane) {
  return {lane - std::min(lane, kNearbyLanes), std::min(lane + kNearbyLanes + 1, kNumLanes)};
}

}  // namespace

LaneAnnealer::LaneAnnealer(Worker& worker, const Traits& traits, SharedPlans& plans,
                           size_t num_helpers)
    : worker_(worker),
      landscape_(worker.landscape()),
      plans_(plans),
      folds_(traits.folds),
      num_helpers_(num_helpers),
      meter_([this](size_t cells) { worker_.count_as_moves(cells / kCellsPerMove + 1); }),
      pass_time_(seconds_of_moves(traits.moves_per_lane_pass)) {}

/// A subproblem's temperature comes from a small sample, so each lane takes the mean of those
/// around it.
double LaneAnnealer::initial_temperature(unsigned lane) const {
  const auto [first, end] = lanes_near(lane);
  double sum = 0;
  for (unsigned other = first; other < end; ++other)
    sum += subproblems_[other]->temperature / spread_of(*subproblems_[other], landscape_);
  return sum / (end - first) * spread_of(*subproblems_[lane], landscape_);
}

double LaneAnnealer::weight(unsigned lane, size_t objective) const {
  return subproblems_[lane]->weights.rough()[objective] / temperatures_[lane];
}

void LaneAnnealer::build() {
  const Parameters& parameters = worker_.parameters();
  const HubBoost boost{parameters.lanes_hub_boost, parameters.anneal_cold};
  if (folds_) {
    lanes_ =
        &folded_.emplace(plans_.folding(landscape_, worker_.stop_flag()),
                         FoldedLanes::Temperatures{parameters.lanes_folded_temperature, boost});
    return;
  }
  const ConstraintRows& rows = worker_.climber().neighbourhood().constraints();
  lanes_ = &coded_.emplace(plans_.lanes(landscape_, rows, worker_.stop_flag()),
                           landscape_.constrained() ? HubBoost{} : boost);
  if (landscape_.constrained()) penalties_.emplace(landscape_, rows, *coded_);
}

void LaneAnnealer::load(const std::vector<Subproblem*>& subproblems) {
  if (lanes_ == nullptr) build();
  subproblems_ = subproblems;
  for (unsigned lane = 0; lane < kNumLanes; ++lane) {
    const Subproblem& subproblem = *subproblems_[lane];
    temperatures_[lane] = initial_temperature(lane);
    for (size_t i = 0; i < subproblem.weights.size(); ++i)
      lanes_->set_weight(lane, i, weight(lane, i));
    if (penalties_) penalties_->set_multipliers(lane, subproblem.multipliers, temperatures_[lane]);
    lanes_->set_solution(lane, subproblem.solution);
    worker_.spend_on_entries(subproblem.solution.size());
  }
}

double LaneAnnealer::pass(double heat) {
  return static_cast<double>(lanes_->pass(heat, worker_.random(), meter_)) /
         static_cast<double>(kNumLanes * landscape_.num_variables());
}

void LaneAnnealer::cool(const Settings& settings, Seconds time) {
  constexpr double kPassesPerMeasure = 30;  // For a selection, which measures each objective.
  const Parameters& parameters = worker_.parameters();
  const auto d = static_cast<double>(landscape_.num_objectives());
  const bool selects = settings.selects && lanes_->can_measure() && are_rivals(0, 1);
  const double selections =
      selects ? std::min(time / pass_time_ / (kPassesPerMeasure * d), parameters.lanes_selections)
              : 0;
  if (penalties_) penalties_->set_cost_of_breaking(settings.cost_of_breaking);

  const double start = worker_.now();
  std::optional<ThreadGroup> group;
  if (num_helpers_ != 0) group.emplace(*coded_, num_helpers_, worker_.random());
  size_t passes = 0;
  double selected = 0;
  for (double progress = 0; progress < 1; ++passes) {
    const double heat = settings.heat * cooling_schedule(progress, parameters);
    if (group) {
      group->pass(heat, meter_);
    } else if (const double acceptance = pass(heat); penalties_) {
      penalties_->after_pass(heat, acceptance, meter_);
    }
    if (progress * selections > selected + 1) {
      group ? group->gather([this] { select(); }) : select();
      ++selected;
    }
    progress = worker_.now() < start + time ? (worker_.now() - start) / time : 1;
  }
  if (group) group->gather([] {});
  group.reset();
  if (penalties_)
    penalties_->set_cost_of_breaking(parameters.penalty_stiffening * settings.cost_of_breaking);
  for (size_t i = 0; i < kQuenchingPasses; ++i) pass(0);
  pass_time_ = (worker_.now() - start) / static_cast<double>(passes + kQuenchingPasses);
}

void LaneAnnealer::cool_briefly(double heat, size_t passes) {
  const Seconds start = worker_.now();
  for (size_t i = 0; i < passes; ++i) pass(heat * brief_schedule(i, passes));
  for (size_t i = 0; i < kQuenchingPasses; ++i) pass(0);
  pass_time_ = (worker_.now() - start) / static_cast<double>(passes + kQuenchingPasses);
}

void LaneAnnealer::freeze() {
  lanes_->pass(0, worker_.random(), [](size_t /*cells*/) {});
}

/// Between weights further apart, a copy would leave a hole in the front.
bool LaneAnnealer::are_rivals(unsigned lane, unsigned other) const {
  return cosine(subproblems_[lane]->direction, subproblems_[other]->direction) >
         worker_.parameters().lanes_rival_cosine;
}

/// As in population annealing. With more threads the lanes' weights are closer and have more
/// rivals, which is how those threads still gain.
void LaneAnnealer::select() {
  std::vector<Lanes::PerLane> values(landscape_.num_objectives());
  for (size_t i = 0; i < values.size(); ++i) values[i] = lanes_->measure(i, meter_);
  for (unsigned replacement = 0; replacement < kNearbyLanes; ++replacement) {
    std::tuple<double, unsigned, unsigned> widest{0, 0, 0};
    for (unsigned lane = 0; lane < kNumLanes; ++lane) {
      for (auto [rival, end] = lanes_near(lane); rival < end; ++rival) {
        double lead = 0;
        for (size_t i = 0; i < values.size(); ++i)
          lead += weight(lane, i) * (values[i][rival] - values[i][lane]);
        if (are_rivals(lane, rival)) widest = std::max(widest, {lead, rival, lane});
      }
    }
    const auto [lead, from, to] = widest;
    if (lead <= 0) return;
    lanes_->copy(from, to);
    for (Lanes::PerLane& row : values) row[to] = row[from];
  }
}

}  // namespace hammingball
