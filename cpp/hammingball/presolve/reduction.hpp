#pragma once

#include "hammingball/presolve/inequalities.hpp"

namespace hammingball {

/// A start for a problem that will have the same points as the landscape.
GridProblem without_terms(const Landscape& landscape, size_t num_variables);

/// These constraints alone, over the variables that they read, with one objective that is 0.
GridProblem constraints_only(const Landscape& landscape, Span<const std::uint32_t> indices);

/// The landscape over `num_variables` new variables, of which `images` has the literals. Its linear
/// constraints are `rows`, over the old variables; of its own it keeps those in `nonlinear`. Throws
/// Contradiction if one of these can no longer hold.
GridProblem reduced_problem(const Landscape& landscape, const Images& images, size_t num_variables,
                            const Inequalities& rows, const std::vector<std::uint32_t>& nonlinear,
                            const StopFlag& stop);

}  // namespace hammingball
