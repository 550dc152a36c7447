#include "hammingball/support/instruction_set.hpp"

#include <array>
#include <cstdlib>
#include <string_view>

namespace hammingball {
namespace {

/// The vector instructions that were built, if this processor has them.
const char* supported_vectors() {
#if defined(HAMMINGBALL_NEON)
  return "neon";
#elif !defined(HAMMINGBALL_AVX2)
  return nullptr;
#elif defined(HAMMINGBALL_GNU)
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") ? "avx2" : nullptr;
#elif defined(HAMMINGBALL_MICROSOFT_INTRINSICS)
  const auto ask = [](int leaf) {
    std::array<int, 4> registers{};
    __cpuidex(registers.data(), leaf, 0);
    return registers;
  };
  constexpr int kAvxAndXsave = 3 << 27;
  constexpr int kAvx2 = 1 << 5;
  constexpr int kSystemSavesVectors = 6;
  const bool has = ask(0)[0] >= 7 && (ask(1)[2] & kAvxAndXsave) == kAvxAndXsave &&
                   (_xgetbv(0) & kSystemSavesVectors) == kSystemSavesVectors &&
                   (ask(7)[1] & kAvx2) != 0;
  return has ? "avx2" : nullptr;
#else
  return "avx2";  // The whole build needs it.
#endif
}

}  // namespace

bool use_vectors() {
  static const bool supported = supported_vectors() != nullptr;
  const char* portable = std::getenv("HAMMINGBALL_PORTABLE");
  return supported && (portable == nullptr || std::string_view(portable) != "1");
}

const char* instruction_set() { return use_vectors() ? supported_vectors() : "portable"; }

}  // namespace hammingball
