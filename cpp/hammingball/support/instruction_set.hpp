#pragma once

// Only the functions marked with this use AVX2, so the library loads on a processor without it.
#define HAMMINGBALL_AVX2 gnu::target("avx2,bmi,bmi2,popcnt")

// Inlining a whole kernel into one function is what gives it that function's instruction set.
// With sanitizers it would take many minutes to compile.
#ifdef NDEBUG
#define HAMMINGBALL_FLATTEN gnu::flatten
#else
#define HAMMINGBALL_FLATTEN
#endif

namespace hammingball {

/// Setting HAMMINGBALL_PORTABLE=1 makes it false.
bool use_avx2();

inline const char* instruction_set() { return use_avx2() ? "avx2" : "portable"; }

}  // namespace hammingball
