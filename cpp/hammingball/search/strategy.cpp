#include "hammingball/search/strategy.hpp"

#include "hammingball/presolve/presolve.hpp"

namespace hammingball {
namespace {

/// Which step applies to what. Within a phase, they get their first turns in this order.
std::vector<StepKind> step_table(const Traits& has) {
  const bool several = has.num_objectives > 1;
  const bool free = !has.constrained;
  const bool scatters = has.many_objectives && free;
  const bool pairing = has.assignment && has.linear;
  // clang-format off
  return {
      {Phase::kFeasibility, "integer_annealing",          integer_annealing,          has.constrained && has.integers},
      {Phase::kFeasibility, "constraint_weighting",       constraint_weighting,       has.constrained},
      {Phase::kBatch,       "lane_annealing",             lane_annealing,             has.suits_lanes},
      {Phase::kBatch,       "multiparent_crossover",      multiparent_crossover,      has.suits_lanes && has.suits_regions && has.flat && free},
      {Phase::kOpening,     "simulated_annealing",        simulated_annealing,        !has.flat || has.priced_rows},
      {Phase::kVisit,       "cycle_cancelling",           cycle_cancelling,           pairing},
      {Phase::kVisit,       "iterated_local_search",      iterated_local_search,      true},
      {Phase::kVisit,       "large_neighbourhood_search", large_neighbourhood_search, has.suits_regions},
      {Phase::kVisit,       "reannealing",                reannealing,                true},
      {Phase::kEdge,        "partition_crossover",        partition_crossover,        several},
      {Phase::kEdge,        "weight_continuation",        weight_continuation,        several && free && !scatters},
      {Phase::kFill,        "integer_annealing",          integer_annealing,          has.integers},
      {Phase::kFill,        "cluster_flips",              cluster_flips,              several && has.priced_rows && has.local && !has.linear},
      {Phase::kFill,        "pareto_local_search",        pareto_local_search,        several},
      {Phase::kFill,        "metropolis_walk",            metropolis_walk,            several && !scatters},
      {Phase::kFill,        "random_continuation",        random_continuation,        has.num_objectives > 2 && free && !scatters},
      {Phase::kFill,        "scattered_annealing",        scattered_annealing,        scatters},
      {Phase::kFill,        "cycle_cancelling",           cycle_cancelling_on_front,  several && pairing},
      {Phase::kFill,        "exchange_moves",             exchange_moves,             has.limits},
      {Phase::kFill,        "constraint_weighting",       constraint_weighting,       has.constrained},
  };
  // clang-format on
}

}  // namespace

const char* name_of(Phase phase) {
  constexpr std::array kNames{"feasibility", "batch", "opening", "visit", "edge", "fill"};
  return kNames.at(static_cast<size_t>(phase));
}

Strategy::Strategy(const Traits& measured, const std::set<std::string>& disabled)
    : traits(measured) {
  traits.suits_lanes &= disabled.count("lane_annealing") == 0;
  for (const StepKind& kind : step_table(traits)) {
    // Without a feasible solution no other step could start.
    const bool wanted = kind.phase == Phase::kFeasibility || disabled.count(kind.name) == 0;
    if (kind.applies && wanted) steps.push_back(kind);
  }
}

std::optional<Strategy> strategy_for(std::shared_ptr<const Landscape> landscape, bool has_integers,
                                     const StopFlag& stop) {
  try {
    if (landscape->constrained()) landscape = presolve(*landscape, stop).landscape;
  } catch (const Contradiction&) {
    return std::nullopt;
  }
  const Neighbourhood flips(landscape, NeighbourhoodOptions{1, std::nullopt, 1}, stop);
  Traits traits = measure_traits(flips, {}, 1);
  traits.integers = has_integers;
  return Strategy(traits);
}

std::set<std::string> step_names() {
  std::set<std::string> names;
  for (const StepKind& kind : step_table({})) names.insert(kind.name);
  return names;
}

/// A helper does nothing else, so nearly all of the run must go to long anneals; those gain far
/// more from length than from more lanes. Thread groups are not repeatable.
bool suits_thread_groups(const Traits& traits, const Landscape& landscape, const Run& run) {
  constexpr double kLeastPasses = 1000;
  // In a shorter pass, too many neighbours flip at once, which keeps the lanes warm.
  constexpr double kLeastMovesPerPass = 2000;
  const Seconds left = run.limits().seconds.value_or(kInfinity) - run.seconds();
  return !run.repeatable() && traits.suits_lanes && !traits.folds && traits.many_variables &&
         !traits.flat && !traits.constrained && traits.num_objectives <= 2 &&
         !LanePlan::has_long_products(landscape) &&
         traits.moves_per_lane_pass >= kLeastMovesPerPass &&
         left > seconds_of_moves(kLeastPasses * traits.moves_per_lane_pass);
}

}  // namespace hammingball
