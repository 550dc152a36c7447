#pragma once

#include "hammingball/archive/front.hpp"
#include "hammingball/landscape/weight_mesh.hpp"
#include "hammingball/run/budget.hpp"

// A gap is a limit on the share of the true hypervolume that a front misses. Both functions allow
// for their own rounding, work at any scale, and throw std::invalid_argument if the front goes
// beyond what is attainable.
namespace hammingball {

/// For two objectives, from proven optima of at least one weighted sum. Nothing if they leave no
/// volume to take a share of.
std::optional<double> gap_to_optima(const Landscape& landscape, const std::vector<Anchor>& optima,
                                    const Front& front, const std::vector<double>& reference);

/// 0 only if no true point is missing, and 1 if some are but the true front has no volume. With
/// many objectives it is as close to the true share as the budget permits.
double gap_to_true_front(const Landscape& landscape, const Front& truth, const Front& front,
                         const std::vector<double>& reference, Budget& budget);

}  // namespace hammingball
