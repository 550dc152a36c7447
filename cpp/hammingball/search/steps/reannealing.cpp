// Reannealing: short anneals from a subproblem's solution, at the lengths and heats that have
// lately paid.
//
// Applies: always.
// Cost: from 16 to 1,024 passes over the variables.
// Source: the reheats of Abramson, Krishnamoorthy and Dang (1999).

#include "hammingball/search/steps/anneal_choices.hpp"
#include "hammingball/search/steps/steps.hpp"

namespace hammingball {
namespace {

Ladder heats_for(const Traits& traits, const Parameters& parameters) {
  if (!traits.constrained) return {1, parameters.reanneal_low_heat, parameters};
  return {parameters.reanneal_constrained_high_heat, parameters.reanneal_constrained_low_heat,
          parameters};
}

class Reannealing final : public SubproblemStep {
 public:
  Reannealing(Worker& worker, const Traits& traits, Visitor& visitor, const Annealer& annealer)
      : worker_(worker),
        parameters_(worker.parameters()),
        visitor_(visitor),
        annealer_(annealer),
        choices_(heats_for(traits, parameters_),
                 {parameters_.reanneal_fewest_passes,
                  parameters_.reanneal_fewest_passes * parameters_.schedule_wide_span, parameters_},
                 traits.repaired_rows, parameters_) {}

  void improve(Subproblem& subproblem, const Subproblem& /*previous*/, Seconds deadline) override {
    const Yield before = visitor_.yield(subproblem);
    visitor_.anneal(subproblem, choices_.heat(), choices_.follow_up(),
                    std::min(worker_.now() + choices_.passes() * annealer_.pass_time(), deadline));
    choices_.record(visitor_.yield(subproblem) - before);
  }

 private:
  Worker& worker_;
  const Parameters& parameters_;
  Visitor& visitor_;
  const Annealer& annealer_;
  AnnealChoices choices_;
};

}  // namespace

std::unique_ptr<SubproblemStep> reannealing(Operators& all) {
  return std::make_unique<Reannealing>(all.worker, all.traits, all.visitor, all.annealer);
}

}  // namespace hammingball
