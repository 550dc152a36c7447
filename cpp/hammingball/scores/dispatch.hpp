#pragma once

#include "hammingball/scores/scores.hpp"

namespace hammingball {

/// Each width is instantiated in a file of its own, so that they compile side by side.
template <class Score>
std::unique_ptr<ScorePlan> make_typed_plan(const Landscape& landscape, const ConnectedMoves& moves,
                                           bool vectors, const StopFlag& stop);

}  // namespace hammingball
