#pragma once

#include "hammingball/run/worker.hpp"

namespace hammingball {

/// The paper's search: climb from a random solution with random weights, until stopped.
[[noreturn]] inline void multistart(Worker& worker) {
  Climber& climber = worker.climber();
  Weights weights = climber.weights();
  std::vector<double> direction(weights.size());
  for (;; climber.reset_at_random()) {
    draw_direction(worker.random(), direction);
    weights.aim(worker.landscape(), worker.cone().narrowed(direction));
    climber.set_weights(weights);
    const std::uint64_t moves_before = worker.moves();
    worker.climb();
    // On a flat landscape no climb moves, and a move limit must still end the run.
    if (worker.moves() == moves_before) worker.forfeit_move();
  }
}

}  // namespace hammingball
