#pragma once

// What compilers offer beyond the standard. Everything here has a form in plain C++17, which MSVC
// gets, and which HAMMINGBALL_STANDARD_CXX gives any compiler.

#include <bitset>
#include <cstdint>

static_assert(sizeof(void*) == 8, "hammingball needs a 64-bit platform");
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "hammingball needs a little-endian platform, since it copies solutions byte for byte"
#endif

#if defined(__GNUC__) && !defined(_MSC_VER) && !defined(HAMMINGBALL_STANDARD_CXX)
#define HAMMINGBALL_GNU
#endif

#ifdef HAMMINGBALL_GNU
#define HAMMINGBALL_NOINLINE gnu::noinline
#define HAMMINGBALL_ALWAYS_INLINE gnu::always_inline
// A short loop that has been unrolled is no longer vectorised.
#define HAMMINGBALL_NO_UNROLL _Pragma("GCC unroll 1")
#else
#define HAMMINGBALL_NOINLINE
#define HAMMINGBALL_ALWAYS_INLINE
#define HAMMINGBALL_NO_UNROLL
#endif

// Inlining a whole kernel into one function is what gives it that function's instruction set.
// With sanitizers it would take many minutes to compile.
#if defined(HAMMINGBALL_GNU) && defined(NDEBUG)
#define HAMMINGBALL_FLATTEN gnu::flatten
#else
#define HAMMINGBALL_FLATTEN
#endif

// MinGW has Microsoft's intrinsics too.
#if defined(_MSC_VER) || (defined(__MINGW32__) && !defined(HAMMINGBALL_GNU))
#define HAMMINGBALL_MICROSOFT_INTRINSICS
#include <intrin.h>
#endif

namespace hammingball {

inline void prefetch_line([[maybe_unused]] const void* address) {
#ifdef HAMMINGBALL_GNU
  __builtin_prefetch(address);
  asm volatile("");  // GCC deletes a loop that does nothing but prefetch.
#elif defined(_MSC_VER) && defined(_M_X64)
  _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T0);
#endif
}

inline unsigned count_bits(std::uint64_t mask) {
  return static_cast<unsigned>(std::bitset<64>(mask).count());
}

/// The mask must not be 0.
inline unsigned lowest_bit(std::uint64_t mask) {
#ifdef HAMMINGBALL_GNU
  return static_cast<unsigned>(__builtin_ctzll(mask));
#elif defined(_MSC_VER)
  unsigned long place = 0;
  _BitScanForward64(&place, mask);
  return place;
#else
  return count_bits(~mask & (mask - 1));
#endif
}

/// The mask must not be 0.
inline unsigned highest_bit(std::uint64_t mask) {
#ifdef HAMMINGBALL_GNU
  return static_cast<unsigned>(63 - __builtin_clzll(mask));
#elif defined(_MSC_VER)
  unsigned long place = 0;
  _BitScanReverse64(&place, mask);
  return place;
#else
  for (unsigned shift = 1; shift < 64; shift *= 2) mask |= mask >> shift;
  return count_bits(mask) - 1;
#endif
}

}  // namespace hammingball
