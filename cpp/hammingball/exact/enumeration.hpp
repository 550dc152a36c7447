#pragma once

#include "hammingball/run/worker.hpp"

namespace hammingball {

/// How many variables an enumeration has to vary: a mirror image adds no new point.
inline size_t enumerated_variables(const Landscape& landscape) {
  return landscape.num_variables() - (landscape.symmetric() ? 1 : 0);
}

/// Reports this worker's stretch of the Gray code, in which neighbours differ by one flip. The
/// code begins at `origin`.
inline void enumerate(Worker& worker, Bits origin) {
  const size_t n = enumerated_variables(worker.landscape());
  const std::uint64_t first = (std::uint64_t{worker.index()} << n) / worker.team_size();
  const std::uint64_t end = (std::uint64_t{worker.index() + 1} << n) / worker.team_size();
  origin.words()[0] ^= first ^ (first >> 1U);
  worker.climber().reset(origin);
  worker.report();
  for (std::uint64_t rank = first + 1; rank < end; ++rank) {
    worker.flip(lowest_bit(rank));
    worker.report();
  }
}

}  // namespace hammingball
