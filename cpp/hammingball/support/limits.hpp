#pragma once

#include <stdexcept>

#include "hammingball/support/types.hpp"

namespace hammingball {

/// The request is well formed, but past a limit below or past the memory limit.
class TooLargeError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// docs/limits.md explains these to users.
inline constexpr size_t kMaxVariables = 100'000'000;
inline constexpr size_t kMaxObjectives = 255;
inline constexpr size_t kMaxTableWidth = 24;
inline constexpr size_t kMaxRadius = 64;
inline constexpr size_t kMaxStoredMoves = 250'000'000;
inline constexpr size_t kMaxThreads = 1024;
inline constexpr size_t kMaxEliminationWidth = 24;
inline constexpr size_t kMaxBoundedObjectives = 3;
inline constexpr size_t kMaxEnumeratedVariables = 32;

/// The absolute values of an objective's terms add up to no more than this, so that every sum of
/// them is exact in a double too.
inline constexpr Value kMaxMagnitude = Value{1} << 53;

}  // namespace hammingball
