#pragma once

#include "hammingball/solver/context.hpp"

namespace hammingball {

/// Evaluates the solutions and files them. `taken` counts them, since the run may stop first; but
/// as many as a few milliseconds allow are always taken.
void take_initial(const InitialSolutions& solutions, Context& context, size_t& taken);

}  // namespace hammingball
