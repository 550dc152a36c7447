#pragma once

#include "hammingball/archive/archive.hpp"
#include "hammingball/exact/elimination_plan.hpp"

namespace hammingball {

/// Adds the complete Pareto front to the archive, with a solution for each point. Every entry of
/// a message is the front of the variables eliminated so far.
void eliminate_fronts(const EliminationPlan& plan, Archive& archive, Budget& budget);

}  // namespace hammingball
