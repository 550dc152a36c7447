// Stands in for the compiler's header. As in MSVC's, the registers are plain types without
// operators, so AVX2 code that compiles against it needs no vector extension.
#pragma once

#define SIMDE_ENABLE_NATIVE_ALIASES
#define SIMDE_NO_NATIVE
#define SIMDE_NO_VECTOR
#include <simde/hedley.h>
// It would use some of GCC's vector builtins even so.
#undef HEDLEY_HAS_BUILTIN
#define HEDLEY_HAS_BUILTIN(name) 0
#include <simde/x86/avx2.h>
