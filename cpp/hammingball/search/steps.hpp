#pragma once

#include "hammingball/search/step.hpp"

namespace hammingball {

// They are defined in steps/.
StepKind partner_step();
StepKind lanes_step();
StepKind blocks_step();
StepKind annealing_step();
StepKind reheats_step();
StepKind kicks_step();
StepKind floods_step();
StepKind regions_step();
StepKind cycles_step();
StepKind roaming_cycles_step();
StepKind crossover_step();
StepKind slides_step();
StepKind pareto_local_search_step();
StepKind wandering_step();
StepKind roaming_step();
StepKind exchanges_step();
StepKind weighting_step();

/// Every step of the sweep, in the order in which they get their first turns.
inline std::vector<std::pair<Phase, StepKind>> step_table() {
  return {
      {Phase::kSeek, weighting_step()},
      {Phase::kConsult, partner_step()},
      {Phase::kSurvey, lanes_step()},
      {Phase::kSurvey, blocks_step()},
      {Phase::kOpen, annealing_step()},
      {Phase::kImprove, cycles_step()},
      {Phase::kImprove, kicks_step()},
      {Phase::kImprove, regions_step()},
      {Phase::kImprove, reheats_step()},
      {Phase::kConnect, crossover_step()},
      {Phase::kConnect, slides_step()},
      {Phase::kFill, floods_step()},
      {Phase::kFill, pareto_local_search_step()},
      {Phase::kFill, wandering_step()},
      {Phase::kFill, roaming_step()},
      {Phase::kFill, roaming_cycles_step()},
      {Phase::kFill, exchanges_step()},
      {Phase::kFill, weighting_step()},
  };
}

}  // namespace hammingball
