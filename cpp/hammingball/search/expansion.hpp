#pragma once

#include "hammingball/climber/neighbourhood.hpp"

namespace hammingball {

inline constexpr double kExpansionOfGrids = 0.2;  // At most, if they are planar.

/// The surface of a region of a few hundred variables, over its volume: near 0 on chains and
/// grids, where local changes add up, and 1 on random graphs, where they do not.
double expansion_of(const Neighbourhood& neighbourhood, Random& random);

}  // namespace hammingball
