// Stands in for the compiler's header. As in MSVC's, the registers are plain types without
// operators, so AVX2 code that compiles against it needs no vector extension.
#pragma once

#define SIMDE_ENABLE_NATIVE_ALIASES
#define SIMDE_NO_NATIVE
#define SIMDE_NO_VECTOR
#include <simde/x86/avx2.h>
