#pragma once

#include <set>
#include <string>

#include "hammingball/run/worker.hpp"

namespace hammingball {

struct SweepOptions {
  size_t climb_radius = 1;         // Pareto local search may use all stored moves.
  std::set<std::string> disabled;  // Parts to leave out, for ablation studies.

  bool uses(const char* part) const { return disabled.empty() || disabled.count(part) == 0; }
};

/// Our best local search. It runs its steps in ever longer rounds, and shares out each round by
/// what the steps gained in the ones before.
[[noreturn]] void sweep(Worker& worker, const SweepOptions& options);

}  // namespace hammingball
