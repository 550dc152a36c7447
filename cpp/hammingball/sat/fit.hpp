#pragma once

#include "hammingball/landscape/landscape.hpp"

namespace hammingball {

/// How well clause learning suits a landscape.
enum class SatFit : std::uint8_t {
  /// It is too large, or it has neither constraints nor objectives of soft clauses to reason with.
  /// A soft clause is a subfunction that is at its best everywhere but at one assignment.
  kNone,
  kLongShot,
  /// It has constraints, and objectives that count rather than weigh, so totalizers stay small.
  kGood,
};

SatFit sat_fit(const Landscape& landscape);

}  // namespace hammingball
