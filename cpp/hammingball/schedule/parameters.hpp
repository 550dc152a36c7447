#pragma once

#include <string>
#include <utility>
#include <vector>

// Every tuned number of the search: its name, its value, the range in which it makes sense, and
// what it is for. The first word of a name is its group. bench/parameters.py varies them without a
// new build. A heat is a share of a subproblem's initial temperature, and a pass offers each
// variable one flip.
// clang-format off
#define HAMMINGBALL_PARAMETERS(P) \
  P(schedule_growth, 4, 2, 16, "Of one milestone over the last; a stop keeps the work of the last") \
  P(schedule_reserve, 0.15, 0.01, 0.9, "Shared evenly among arms, since what does not pay now may pay later") \
  P(schedule_forgetting, 4, 0.5, 64, "The power of the time spent by which an earlier result fades") \
  P(schedule_point_worth, 0.1, 0, 10, "Of a new point, in the volume between neighbours on the front") \
  P(schedule_wide_span, 64, 1, 10000, "From the least to the most of a setting that is hardly known") \
  P(schedule_narrow_span, 16, 1, 10000, "The same for one that is better known") \
  P(stall_factor, 6, 2, 100, "A front has stalled once the run has lasted so many times as long as it took to find") \
  P(stall_seconds, 0.007, 0.0001, 1, "Per variable, at least, since larger problems gain more seldom") \
  P(stall_proof_factor, 3, 1, 100, "The same for a proof that is a long shot, and waits until the search has stalled") \
  P(subsolver_trial_share, 0.05, 0, 0.4, "Of the run, for a subsolver of which little is expected") \
  P(subsolver_useful_share, 0.18, 0.01, 0.4, "For one on its way to a bound or a proof") \
  P(subsolver_urgent_share, 0.4, 0, 0.9, "While nothing feasible is known, only a proof is wanted, or this share would finish one") \
  P(subsolver_proof_worth, 0.01, 0, 1, "A proof counts as this share of the hypervolume") \
  P(subsolver_pessimism, 4, 0, 100, "Work on boxes is foreseen to stay fruitless for so many times as long as it has been") \
  P(subsolver_hope, 0.001, 0.000001, 0.1, "What a whole run of work is taken to gain while it finds nothing") \
  P(traits_few_variables, 1500, 100, 100000, "Up to here a front is won by filling it in, not by pushing it out") \
  P(traits_small_front, 32, 1, 1000, "Fewer points gain too seldom to judge steps by") \
  P(traits_flat_expansion, 0.2, 0, 1, "Chains and planar grids have less") \
  P(traits_local_expansion, 0.5, 0, 1, "With more, a narrow region is a tree, and no better than single flips") \
  P(traits_dense_lanes, 128, 0, 10000, "With more variables, a dense matrix anneals faster than lanes") \
  P(traits_folded_share, 0.2, 0, 1, "Of the variables; where fewer can be folded, ordinary lanes are faster") \
  P(round_least_share, 0.03, 0.001, 0.3, "For each part of a round") \
  P(round_least_fill, 0.2, 0, 0.7, "The least fill; what a tour gained in a short round overrates a long one") \
  P(round_patchy_fill, 0.45, 0, 0.7, "The least fill where tours reach few of the points: under constraints, or past two objectives") \
  P(round_constrained_tour, 0.2, 0, 0.5, "The least tour under constraints, which keeps the multipliers up to date") \
  P(round_fill_two, 0.06, 0.01, 0.9, "The fill after a long anneal, which replaces the whole front") \
  P(round_fill_many, 0.42, 0.01, 0.9, "The same from three objectives up, on one thread") \
  P(round_trusted_share, 0.6, 0, 0.8, "Of a fill, for a step that is known to pay more than can be measured") \
  P(round_partway_points, 4, 0, 100, "When nothing pays, being partway through a task counts as so many points") \
  P(tour_refinement_cost, 0.15, 0, 10, "More subproblems cost this part of what a longer round gains") \
  P(tour_largest_component, 0.2, 0, 1, "With more of the difference in one component, crossover leaves a hole") \
  P(tour_wide_passes, 3000, 1, 100000, "At least, for each subproblem of wide tables; they gain more from length than from number") \
  P(batch_constrained_share, 0.12, 0, 1, "Of a tour, until it has been measured; compound moves mostly do better") \
  P(batch_expansion_share, 8, 0, 100, "The same without constraints, per unit of expansion: on a chain little is left to gain") \
  P(batch_least_lengths, 5, 1, 100, "From three objectives up, b batches need b * b times so many shortest turns") \
  P(anneal_acceptance, 0.1, 0.01, 0.5, "Of losing moves, at the initial temperature") \
  P(anneal_wide_acceptance, 0.04, 0.01, 0.5, "The same for wide tables, where solutions keep no shape until it is colder") \
  P(anneal_cold, 0.25, 0.02, 0.9, "The heat at which solutions have frozen, and the quick tail begins") \
  P(anneal_neighbour_heat, 0.85, 0.1, 2, "Much of a neighbour's long anneal outlasts this") \
  P(anneal_share, 0.85, 0, 1, "Of a visit, at most, for its long anneal") \
  P(anneal_constrained_share, 0.4, 0, 1, "The same under constraints") \
  P(anneal_backoff, 0.6, 0.1, 1, "Of the visits that it opens, after each that repaired rows have frozen") \
  P(lanes_warm_heat, 0.72, 0.1, 1, "It keeps the coarse shape of a solution that is worth keeping") \
  P(lanes_folded_temperature, 0.33, 0.05, 2, "In typical fields, at which the core of a folding starts") \
  P(lanes_hub_boost, 8, 0, 100, "How much hotter a hub starts, per typical field that it has in excess") \
  P(lanes_short_passes, 400, 40, 100000, "On grids many short anneals recombine into more than a long one") \
  P(lanes_long_passes, 10, 1, 1000, "Per variable; beyond that, a fresh start is worth more") \
  P(lanes_fewest_passes, 40, 4, 1000, "A shorter anneal does not repay scoring its lanes") \
  P(lanes_low_penalty, 2.5, 0.5, 50, "Of a broken row, in heats; a low one lets a lane tunnel") \
  P(lanes_high_penalty, 8, 0.5, 50, "The other end of that ladder") \
  P(lanes_selections, 60, 0, 1000, "In one anneal, at most") \
  P(lanes_rival_cosine, 0.9995, 0.9, 1, "Between weights further apart, a copy would leave a hole in the front") \
  P(reanneal_fewest_passes, 16, 1, 10000, "The wide span of lengths of short anneals starts here") \
  P(reanneal_low_heat, 0.49, 0.01, 1, "The ladder of heats goes from 1 down to this") \
  P(reanneal_constrained_low_heat, 0.15, 0.01, 2, "Under constraints the temperature is less well known") \
  P(reanneal_constrained_high_heat, 2, 0.1, 10, "So this ladder is longer at both ends") \
  P(perturbation_size, 16, 1, 256, "The most variables that iterated local search flips at once") \
  P(region_most_variables, 1280, 16, 10000, "The narrow span of sizes of regions that are solved exactly ends here") \
  P(region_fewest_entries, 128, 4, 100000, "That of their largest tables starts here") \
  P(penalty_low_stiffness, 0.03, 0.001, 10, "Of priced rows, in temperatures, where a narrow span starts") \
  P(penalty_low_breakage, 0.375, 0.01, 1000, "What breaking one more row counts against a repair, in temperatures, where a wide span starts") \
  P(penalty_rate, 6, 0.1, 100, "Per pass; faster, and a multiplier overshoots before the variables answer") \
  P(penalty_stiffening, 3, 1.1, 20, "Per pass of a quench") \
  P(penalty_free_choices, 12, 0, 200, "A chain of repairs that goes on choosing is a random walk") \
  P(start_exploration, 0.25, 0, 1, "The chance of the unusual way to start a walk, which widens the front") \
  P(start_noise, 0.2, 0, 2, "On the normal of the front") \
  P(start_overshoot, 3, 1, 10, "A walk across a non-convex stretch aims up to so far past its end") \
  P(walk_low_heat, 0.02, 0.001, 2, "The wide span of heats of walks along the front starts here") \
  P(walk_fewest_passes, 2, 0.1, 1000, "That of their lengths") \
  P(walk_least_reach, 0.02, 0.001, 1, "The least share drawn, of a front to walk along or of the variables to flip as a cluster") \
  P(walk_free_heat, 0.35, 0.01, 2, "In typical gains, at most, where the front is convex") \
  P(continuation_first_tilt, 0.04, 0.001, 1, "The tangent of the first turn of the weights") \
  P(continuation_growth, 1.35, 1.05, 4, "Of each turn over the last") \
  P(continuation_misses, 6, 1, 100, "It ends after so many turns in a row that find no new point") \
  P(scatter_passes, 150, 4, 100000, "Of the first anneals for scattered weights; a third as many for nearby weights follow each") \
  P(scatter_reach, 0.7, 0.01, 3, "How far those weights stray; a deep optimum is stiff") \
  P(exchange_noise, 0.6, 0.01, 5, "On the ranking of flips, in typical gains, at most") \
  P(exchange_tolerated_loss, 0.4, 0, 5, "In typical gains; such an exchange can still give a new point") \
  P(weighting_shortest, 0.5, 0.05, 100, "In flips per variable; short walks spread along a front") \
  P(weighting_longest, 18, 0.5, 1000, "Long ones learn their weights") \
  P(weighting_one_objective_factor, 100, 1, 1000, "On both, where there is no front to spread along") \
  P(weighting_low_pressure, 0.019, 0.0001, 10, "What the objective's weight rises by, per typical gain, where a wide span starts") \
  P(weighting_sampled_flips, 48, 4, 1000, "They keep the choice of a flip about as dear as making it") \
  P(relaxation_patience, 0.06, 0, 1, "Of the run; if the first takes longer, there is no linear programming") \
  P(relaxation_loose, 0.15, 0, 1, "In extents; half-spaces further from the front are not worth refining") \
  P(relaxation_tolerance, 0.0002, 0, 0.1, "Of the volume; the mesh of weights is refined no further") \
  P(relaxation_dive_shortfall, 0.002, 0, 1, "Nearer the bound than this, the search needs no help from dives") \
  P(relaxation_dive_length, 4, 0, 100, "As a multiple of the slowest relaxation") \
  P(box_seconds, 0.1, 0.001, 10, "For the first attempt at a box") \
  P(box_enumeration_seconds, 0.005, 0, 1, "For enumerating it before that") \
  P(box_core, 200, 1, 100000, "Columns of the first attempt") \
  P(box_core_per_row, 2, 0, 100, "And so many more for each row") \
  P(box_growth, 4, 1.5, 16, "Of all these, with each failed attempt") \
  P(box_attempts_without_cuts, 2, 0, 100, "Plain branching is faster on small programs, so the MIP solver has only the attempt after these") \
  P(box_seconds_per_point, 0.02, 0, 1, "In a shorter run the boxes are too many, and each too small") \
  P(box_own_rows, 300, 0, 2000, "With more, the engine's dense simplex method is slower than HiGHS") \
  P(box_own_seconds, 0.02, 0.00001, 10, "For its first attempt at a box") \
  P(sat_allowance, 1000000, 0, 10000000, "The most clauses for the totalizers of one sum; a larger one gets an adder") \
  P(sat_seconds, 0.02, 0.0001, 10, "For the first attempt at a box") \
  P(sat_boosting_share, 0.05, 0, 1, "Of the run, for core boosting, unless it is about to reach the best values")
// clang-format on

namespace hammingball {

struct Parameters {
#define HAMMINGBALL_FIELD(name, value, least, most, reason) double name = value;
  HAMMINGBALL_PARAMETERS(HAMMINGBALL_FIELD)
#undef HAMMINGBALL_FIELD

  /// Both throw std::invalid_argument for an unknown name, and `set` for a value out of range.
  double get(const std::string& name) const;
  void set(const std::string& name, double value);
};

struct ParameterEntry {
  const char* name;
  double Parameters::* field;
  double least;
  double most;
  const char* reason;
};

const std::vector<ParameterEntry>& parameter_table();

}  // namespace hammingball
