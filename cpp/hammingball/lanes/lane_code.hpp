#pragma once

#include <algorithm>

#include "hammingball/support/types.hpp"

namespace hammingball {

/// So many solutions are annealed at once, one in each byte of a vector register.
inline constexpr unsigned kNumLanes = 32;

/// A variable's value in every lane, a bit each.
using LaneWord = std::uint32_t;

constexpr bool in_lane(LaneWord word, unsigned lane) { return ((word >> lane) & 1U) != 0; }
constexpr LaneWord with_lane(LaneWord word, unsigned lane, bool value) {
  return (word & ~(LaneWord{1} << lane)) | static_cast<LaneWord>(value) << lane;
}

/// The code that tells a lane kernel each variable's *field*: what the objectives gain when it goes
/// from 0 to 1. Tables, quadratic terms and clauses all become lookups in tables of bytes, whose
/// index bits are the words of other variables.
///
/// It is a stream of 32-bit cells, in batches of variables that share no term. That lets the kernel
/// do all lookups of one kind in a tight loop:
///
///     batch  = Batch, its stages, a Visit for each variable
///     stage  = Stage, its groups (or Conjunction records)
///     group  = Group, a Scale for each objective, its lookups
///     lookup = the numbers of its words, a table for each objective
namespace lane_code {

using Cell = std::uint32_t;

inline constexpr unsigned kShuffleBits = 4;  // One byte shuffle looks up so many.
inline constexpr unsigned kLeastIndexBits = 2;
inline constexpr unsigned kMostIndexBits = 8;
inline constexpr unsigned kMostSharedObjectives = 3;  // That share the index of one lookup.
inline constexpr unsigned kLargestBatch = 64;
/// No field is larger than this, in its variable's own unit. The rest of 16 bits is for the noise.
inline constexpr double kLargestField = 8191;

// A stage's shape is the number of bits in its indices, or one of these.
inline constexpr std::uint8_t kPairedShape = 0;   // Four bits, each the conjunction of two words.
inline constexpr std::uint8_t kConjunctions = 1;  // No lookups, but Conjunction records.

struct Batch {
  Cell num_stages;
  Cell num_visits;
};

struct Stage {
  std::uint8_t shape;
  std::uint8_t num_objectives;
  std::uint16_t first_objective;
  Cell count;
};

/// Lookups of one variable that are rounded alike.
struct Group {
  Cell visit;  // Its place in the batch.
  Cell num_lookups;
};

struct Visit {
  Variable variable;
  float units_per_spread;
};

/// The group adds factor * (the sum of its bytes) + offset, modulo 2^16. Each cell holds its number
/// twice, since a load can broadcast 32 bits but not 16.
struct Scale {
  Cell factor;
  Cell offset;
};

/// Words that stand for part of a long product are worked out by these.
struct Conjunction {
  Cell result;
  Cell first;
  Cell second;
};

constexpr unsigned index_bits(unsigned shape) {
  return shape == kPairedShape ? kShuffleBits : shape;
}
constexpr unsigned num_words(unsigned shape) {
  return shape == kPairedShape ? 2 * kShuffleBits : shape;
}
constexpr size_t table_bytes(unsigned shape) {
  return std::max(size_t{1} << index_bits(shape), size_t{8});
}

}  // namespace lane_code
}  // namespace hammingball
