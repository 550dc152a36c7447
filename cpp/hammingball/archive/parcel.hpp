#pragma once

#include "hammingball/archive/journal.hpp"
#include "hammingball/archive/points.hpp"

namespace hammingball {

/// Points on their way between archives, each with its solution. It has no index, so packing one
/// costs little more than copying.
struct Parcel {
  Points points;
  Journal journal;
};

}  // namespace hammingball
