#pragma once

#include "hammingball/exact/lagrangian.hpp"

namespace hammingball {

struct BoxVerdict {
  bool empty = false;            // Proven, in exact arithmetic.
  std::optional<Bits> solution;  // With neither, the nodes ran out.
  std::uint64_t nodes = 0;
};

/// Looks for a solution whose values are all at least the corner's. Such a solution can afford to
/// go against only a few reduced gains, so near the bound few combinations are left to try.
BoxVerdict enumerate_box(const LinearModel& model, const LagrangianBound& bound,
                         Span<const Value> corner, std::uint64_t max_nodes, const StopFlag& stop);

}  // namespace hammingball
