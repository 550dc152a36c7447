#include "hammingball/search/sweep.hpp"

#include "hammingball/search/anchor_search.hpp"
#include "hammingball/search/exchanges.hpp"
#include "hammingball/search/fillers.hpp"
#include "hammingball/search/pareto_local_search.hpp"
#include "hammingball/search/penalty_annealing.hpp"
#include "hammingball/search/wandering.hpp"
#include "hammingball/search/weighting_walk.hpp"

namespace hammingball {
namespace {

/// A step that can go on for ever.
template <class Search>
Fillers::Step endless(Search& search, void (Search::*run)(double) = &Search::run) {
  return [&search, run](double deadline) {
    (search.*run)(deadline);
    return false;
  };
}

/// Calls round(length) with lengths that grow, so that a short run is coarse but complete.
template <class Round>
[[noreturn]] void run_rounds(Worker& worker, double first_length, Round round) {
  constexpr double kGrowth = 3;
  for (double length = first_length;; length *= kGrowth) {
    // One long anneal beats two short ones, so a round that would leave too little takes it all.
    const double left = 0.99 * worker.time_left();
    length = std::max(length * (1 + kGrowth / 2) > left ? left : length, first_length);
    round(length);
    // Even where no step finds a move to make, a move limit must come.
    worker.flip(static_cast<Variable>(worker.random().below(worker.landscape().num_variables())));
  }
}

[[noreturn]] void sweep_unconstrained(Worker& worker, const SweepOptions& options) {
  const double start = worker.now();
  AnchorSearch anchors(worker, options);
  const double first_length = 6 * (worker.now() - start);
  const size_t d = worker.landscape().num_objectives();
  if (d == 1) {
    run_rounds(worker, first_length, [&](double length) { anchors.deepen(worker.now() + length); });
  }

  ParetoLocalSearch neighbours(worker);
  Wandering wandering(worker);
  Fillers fillers(worker, options);
  fillers.add("pls", [&](double deadline) { return neighbours.run(deadline); });
  fillers.add("wandering", endless(wandering));
  if (d > 2) fillers.add("roaming", endless(anchors, &AnchorSearch::roam));
  double filling_share = 0.05;
  run_rounds(worker, first_length, [&](double length) {
    const double begin = worker.now();
    const std::uint64_t kept_before = worker.kept();
    const double deepened = std::max(anchors.deepen(begin + (1 - filling_share) * length), 0.0);
    // An anchor that only catches up with the archive gains the front nothing.
    const double renewed = static_cast<double>(worker.kept() - kept_before) /
                           static_cast<double>(worker.archive().size() + 1);
    const double middle = worker.now();
    const double filled = fillers.run(middle + filling_share * length);
    // The next round is shared by what each part gained for its time.
    const double deepening = deepened * std::min(renewed, 1.0) * (worker.now() - middle);
    const double filling = filled * (middle - begin);
    filling_share =
        deepening + filling > 0 ? std::clamp(filling / (deepening + filling), 0.03, 0.95) : 0.9;
  });
}

[[noreturn]] void sweep_constrained(Worker& worker, const SweepOptions& options) {
  const double start = worker.now();
  Departures departures(worker);
  WeightingWalk walk(worker, departures);
  PenaltyAnnealing annealing(worker, departures);
  Exchanges exchanges(worker, departures);
  ParetoLocalSearch neighbours(worker);
  Fillers fillers(worker, options);
  fillers.add("weighting", endless(walk));
  fillers.add("annealing", endless(annealing));
  if (worker.landscape().num_objectives() > 1) {
    fillers.add("pls", [&](double deadline) { return neighbours.run(deadline); });
  }
  if (exchanges.applicable()) fillers.add("exchanges", endless(exchanges));
  worker.report();
  departures.depart();
  run_rounds(worker, 64 * (worker.now() - start),
             [&](double length) { fillers.run(worker.now() + length); });
}

}  // namespace

void sweep(Worker& worker, const SweepOptions& options) {
  worker.climber().set_radius(options.climb_radius);
  worker.measure_reach();
  if (worker.landscape().constrained()) sweep_constrained(worker, options);
  sweep_unconstrained(worker, options);
}

}  // namespace hammingball
