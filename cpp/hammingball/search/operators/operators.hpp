#pragma once

#include "hammingball/integers/bit_code.hpp"
#include "hammingball/search/front/front_sampler.hpp"
#include "hammingball/search/operators/lane_annealer.hpp"
#include "hammingball/search/operators/region.hpp"
#include "hammingball/search/operators/visitor.hpp"

namespace hammingball {

/// One worker's operators, wired together. Only the functions that build steps see all of them.
struct Operators {
  Operators(Worker& owner, const Traits& measured, SharedPlans& shared, size_t num_helpers,
            const BitCode* code = nullptr)
      : worker(owner),
        traits(measured),
        plans(shared),
        integers(code),
        lanes(worker, traits, plans, num_helpers) {}

  Worker& worker;
  const Traits& traits;
  SharedPlans& plans;
  const BitCode* integers;  // If the traits have them.
  WeightMesh mesh{worker.landscape(),
                  worker.cone().sector(worker.index(), worker.team_size()).corners()};
  Merit merit{worker};
  CompoundMove move{worker, merit};
  Metropolis metropolis{worker, merit, move};
  Annealer annealer{worker, traits, plans, move, metropolis};
  PartitionCrossover crossover{worker, merit};
  Visitor visitor{worker, merit, metropolis, annealer, crossover};
  Region region{worker, merit};
  FrontSampler sampler{worker};
  LaneAnnealer lanes;
};

}  // namespace hammingball
