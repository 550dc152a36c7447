#pragma once

#include "hammingball/lanes/avx2_lanes.hpp"
#include "hammingball/lanes/neon_lanes.hpp"

namespace hammingball {

/// The one place that picks a lane kernel. `work` gets an object of the instruction set's type.
template <class Work>
auto dispatch_lanes([[maybe_unused]] bool vectors, Work work) {
#if defined(HAMMINGBALL_AVX2)
  if (vectors) return Avx2Lanes::run([&] { return work(Avx2Lanes{}); });
#elif defined(HAMMINGBALL_NEON)
  if (vectors) return NeonLanes::run([&] { return work(NeonLanes{}); });
#endif
  return PortableLanes::run([&] { return work(PortableLanes{}); });
}

}  // namespace hammingball
