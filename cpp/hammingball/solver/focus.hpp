#pragma once

// Turns a region of interest into what the search and the bounds work with.

#include "hammingball/archive/archive.hpp"
#include "hammingball/archive/region_of_interest.hpp"
#include "hammingball/exact/half_space.hpp"
#include "hammingball/landscape/cone.hpp"

namespace hammingball {

/// The directions whose weighted sums lead into the region, judged by a rough front of the whole
/// landscape. Narrowing the weights leaves every step as it is, while a constraint on an objective
/// would rule out the best of them.
Cone cone_towards(const RegionOfInterest& region, const Landscape& landscape, const Front& rough,
                  Random& random);

/// Drops the points outside the region. If that leaves none, returns the one that came nearest.
std::optional<std::vector<double>> cut_to(const RegionOfInterest& region,
                                          const Landscape& landscape, Archive& archive);

/// What the ceiling says of the points in the region, where it lies beyond the reference.
std::vector<HalfSpace> half_spaces_of(const RegionOfInterest& region, const Landscape& landscape,
                                      const std::vector<double>& reference);

}  // namespace hammingball
