#pragma once

#include "hammingball/search/weight_mesh.hpp"

namespace hammingball {

/// For two objectives: the hypervolume above `reference` that no front can exceed, given proven
/// optima of at least one weighted sum. It allows for its own rounding errors.
double hypervolume_bound(const Landscape& landscape, const std::vector<Anchor>& optima,
                         const std::vector<double>& reference);

/// The share of `bound` that `hypervolume` lacks.
inline double missing_share(double hypervolume, double bound) {
  return bound > 0 ? std::clamp(1 - hypervolume / bound, 0.0, 1.0) : 0;
}

}  // namespace hammingball
