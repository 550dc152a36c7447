#pragma once

#include "hammingball/support/compiler.hpp"

#if defined(HAMMINGBALL_GNU) && defined(__x86_64__)
// Only the functions marked with this use AVX2, so the library loads on a processor without it.
#define HAMMINGBALL_AVX2 gnu::target("avx2,bmi,bmi2,popcnt")
#endif

namespace hammingball {

/// Setting HAMMINGBALL_PORTABLE=1 makes it false.
bool use_avx2();

inline const char* instruction_set() { return use_avx2() ? "avx2" : "portable"; }

#ifdef HAMMINGBALL_AVX2
template <class Work>
[[HAMMINGBALL_AVX2, HAMMINGBALL_FLATTEN]] auto run_with_avx2(Work work) {
  return work();
}
#endif

/// For plain loops that the compiler vectorises.
template <class Work>
auto run_vectorised([[maybe_unused]] bool avx2, Work work) {
#ifdef HAMMINGBALL_AVX2
  if (avx2) return run_with_avx2(work);
#endif
  return work();
}

}  // namespace hammingball
