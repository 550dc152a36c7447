#include "hammingball/support/instruction_set.hpp"

#include <cstdlib>
#include <string_view>

namespace hammingball {

bool use_avx2() {
#ifdef HAMMINGBALL_AVX2
  const char* portable = std::getenv("HAMMINGBALL_PORTABLE");
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
         (portable == nullptr || std::string_view(portable) != "1");
#else
  return false;
#endif
}

}  // namespace hammingball
