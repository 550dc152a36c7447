#pragma once

#include <functional>

#include "hammingball/run/budget.hpp"
#include "hammingball/support/ragged.hpp"

namespace hammingball {

/// A sum of factors over variables that have several values each.
struct FactorGraph {
  using Values = std::vector<std::uint32_t>;

  Values num_values;             // Per variable.
  Ragged<std::uint32_t> scopes;  // Per factor, its distinct variables.
  /// Minus infinity forbids the values. It must allow all zeros.
  std::function<double(size_t factor, const Values& values)> evaluate;
};

/// The best values, by bucket elimination. Where a table would have more than `max_entries`, some
/// variables stay at 0, and the rest are still the best given those.
FactorGraph::Values maximise_factors(const FactorGraph& graph, size_t max_entries, Budget& budget);

}  // namespace hammingball
