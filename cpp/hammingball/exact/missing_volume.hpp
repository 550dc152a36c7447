#pragma once

#include "hammingball/archive/points.hpp"
#include "hammingball/run/budget.hpp"

namespace hammingball {

/// The share of the hypervolume of all the points that the first `num_found` leave uncovered. The
/// points lie in the unit cube, and the reference is its origin.
///
/// Exact hypervolumes take time exponential in the number of objectives, and cannot be stopped.
/// This refines an upper limit until it is exact or the budget ends.
double missing_share(const Points& points, size_t num_found, Budget& budget);

}  // namespace hammingball
