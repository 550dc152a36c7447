#pragma once

// Each of these builds the step in the file of its name, and hands it the operators that it uses.

#include "hammingball/search/operators/operators.hpp"
#include "hammingball/search/steps/step.hpp"

namespace hammingball {

std::unique_ptr<BatchStep> lane_annealing(Operators& all);
std::unique_ptr<BatchStep> multiparent_crossover(Operators& all);

std::unique_ptr<SubproblemStep> cycle_cancelling(Operators& all);
std::unique_ptr<SubproblemStep> iterated_local_search(Operators& all);
std::unique_ptr<SubproblemStep> large_neighbourhood_search(Operators& all);
std::unique_ptr<SubproblemStep> reannealing(Operators& all);
std::unique_ptr<SubproblemStep> simulated_annealing(Operators& all);

std::unique_ptr<EdgeStep> partition_crossover(Operators& all);
std::unique_ptr<EdgeStep> weight_continuation(Operators& all);

std::unique_ptr<FrontStep> cluster_flips(Operators& all);
std::unique_ptr<FrontStep> constraint_weighting(Operators& all);
std::unique_ptr<FrontStep> cycle_cancelling_on_front(Operators& all);
std::unique_ptr<FrontStep> exchange_moves(Operators& all);
std::unique_ptr<FrontStep> integer_annealing(Operators& all);
std::unique_ptr<FrontStep> metropolis_walk(Operators& all);
std::unique_ptr<FrontStep> pareto_local_search(Operators& all);
std::unique_ptr<FrontStep> random_continuation(Operators& all);
std::unique_ptr<FrontStep> scattered_annealing(Operators& all);

}  // namespace hammingball
