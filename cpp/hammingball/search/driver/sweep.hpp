#pragma once

#include "hammingball/search/strategy.hpp"

namespace hammingball {

/// What the workers of one sweep share.
struct SweepPlan {
  explicit SweepPlan(Strategy chosen, const BitCode* code = nullptr)
      : strategy(std::move(chosen)), integers(code) {}

  Strategy strategy;
  const BitCode* integers;
  size_t climb_radius = 1;          // Pareto local search may use all stored moves.
  size_t num_helpers = 0;           // Threads beyond the team, for its workers' thread groups.
  bool resumes = false;             // Whether the archive holds a front to carry on from.
  Seconds invested = 0;             // In that front, as far as is known.
  const Journal* broken = nullptr;  // Infeasible solutions to repair first.
  Seconds covered = 0;              // Milestones up to here have been seen to by an earlier sweep.
  std::shared_ptr<SharedPlans> rounded = std::make_shared<SharedPlans>();
};

/// The default local search, a two-phase one (Paquete and Stützle, 2003) in rounds. Each round
/// tours a mesh of weighted-sum subproblems, then fills in the front, and ends at a milestone.
[[noreturn]] void sweep(Worker& worker, SweepPlan& plan);

}  // namespace hammingball
