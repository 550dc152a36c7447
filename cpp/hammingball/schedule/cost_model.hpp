#pragma once

// The one cost model. Work is counted in ticks, and a tick is taken to last a fixed time. That
// gives forecasts in any run, and it is the clock of a repeatable run.

#include <cstdint>

namespace hammingball {

/// On the run's clock: real in a timed run, and reckoned from the ticks in a repeatable one.
using Seconds = double;
/// Looking at one score costs 1.
using Ticks = std::uint64_t;

inline constexpr Seconds kSecondsPerTick = 0x1p-27;  // About 7 ns.
inline constexpr Ticks kTicksPerMove = 16;
inline constexpr Ticks kTicksPerQuery = 4;   // Of asking the archive about a point.
inline constexpr Ticks kEntriesPerTick = 3;  // Of a table or a matrix, read or written.
inline constexpr Ticks kCellsPerMove = 96;   // Of the code that lanes run.
/// A move of a search comes with the scores that it has looked at. A subsolver's work counts
/// against a move limit at that rate, and so never at fewer ticks than this for a move.
inline constexpr Ticks kLeastTicksPerSearchMove = 64;
/// A forecast rules work out only if it would not fit on a machine that is so much faster.
inline constexpr double kFastestMachine = 3;

constexpr Seconds seconds_of_ticks(double ticks) { return ticks * kSecondsPerTick; }
constexpr Seconds seconds_of_moves(double moves) { return seconds_of_ticks(moves * kTicksPerMove); }
constexpr Seconds seconds_of_entries(double count) {
  return seconds_of_ticks(count / kEntriesPerTick);
}
constexpr Ticks ticks_in(Seconds time) {
  constexpr double kMost = 0x1p60;
  const double ticks = time / kSecondsPerTick;
  return static_cast<Ticks>(ticks > kMost ? kMost : ticks > 0 ? ticks : 0);
}

}  // namespace hammingball
