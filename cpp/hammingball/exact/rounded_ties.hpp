#pragma once

#include "hammingball/archive/archive.hpp"
#include "hammingball/landscape/landscape.hpp"

namespace hammingball {

/// Rounding can break a tie such as log 2 + log 3 = log 6, and a dominated point then passes for
/// part of the front. This drops the points whose every advantage over another is within rounding.
void settle_rounded_ties(const Landscape& landscape, Archive& archive, const StopFlag& stop);

}  // namespace hammingball
