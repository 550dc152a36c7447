#pragma once

#include "hammingball/scores/narrow_tables.hpp"
#include "hammingball/support/instruction_set.hpp"

namespace hammingball {

/// One bit per lane: some objective rises, some objective falls.
struct Signs {
  unsigned rises;
  unsigned falls;
};

/// One bit per lane: the weighted sum is certainly positive, or too near zero for floats to tell.
struct RoughSigns {
  unsigned positive;
  unsigned unsure;
};

/// Bounds the rounding error of a float dot product, relative to its sum of absolute terms.
inline float rounding_bound(size_t d) { return static_cast<float>(d + 8) * 0x1p-23F; }

/// The operations on a block of scores, in plain C++. Avx2 gives identical results.
struct Portable {
  template <class Score>
  static constexpr bool kPatchesSingles = false;

  /// Splits a 64-bit score the way that AVX2 must, so that both round alike.
  template <class Score>
  static float to_float(Score score) {
    if constexpr (sizeof(Score) < 8) {
      return static_cast<float>(score);
    } else {
      const auto low = static_cast<std::int32_t>(score);
      const auto high = static_cast<std::int32_t>((score - low) / (Score{1} << 32));
      return static_cast<float>(high) * 0x1p32F + static_cast<float>(low);
    }
  }

  /// The rough weighted sum of the move whose first objective is at `score`.
  template <class Score>
  static float gain(const Score* score, size_t d, const float* weights) {
    float sum = to_float(score[0]) * weights[0];
    for (size_t i = 1; i < d; ++i) sum += to_float(score[i * kBlockSize]) * weights[i];
    return sum;
  }

  template <class Score>
  static Signs signs(const Score* block, size_t d) {
    Signs result{};
    for (size_t i = 0; i < d; ++i, block += kBlockSize) {
      for (unsigned lane = 0; lane < kBlockSize; ++lane) {
        result.rises |= (block[lane] > 0 ? 1U : 0U) << lane;
        result.falls |= (block[lane] < 0 ? 1U : 0U) << lane;
      }
    }
    return result;
  }

  /// Without vectors, exact sums for the few lanes of mixed sign are cheaper than eight rough ones.
  template <class Score>
  static RoughSigns weigh(const Score* /*block*/, size_t /*d*/, const float* /*weights*/) {
    return {0, ~0U};
  }

  /// The lanes whose gain exceeds scale * thresholds[lane].
  template <class Score>
  static unsigned exceeding(const Score* block, size_t d, const float* weights,
                            const float* thresholds, float scale) {
    unsigned lanes = 0;
    for (unsigned lane = 0; lane < kBlockSize; ++lane) {
      lanes |= (gain(block + lane, d, weights) > thresholds[lane] * scale ? 1U : 0U) << lane;
    }
    return lanes;
  }

  /// Adds a narrow table's share of the patched scores at index `to`. With kReplace, also takes
  /// away its share at index `from`.
  template <bool kReplace, class View, class Score>
  static void apply_patches(View& view, const Score* values, unsigned from, unsigned to,
                            Span<const Patch> patches) {
    for (size_t i = 0; i < view.d(); ++i, values += kNarrowEntries) {
      std::array<Score, kNarrowEntries> changes{};
      for (unsigned mask = 1; mask < kNarrowEntries; ++mask) {
        const auto before = kReplace ? values[from ^ mask] - values[from] : 0;
        changes[mask] = static_cast<Score>(values[to ^ mask] - values[to] - before);
      }
      for (const Patch patch : patches) {
        Score* row = view.block(patch.block) + i * kBlockSize;
        for (unsigned lane = 0; lane < kBlockSize; ++lane) {
          row[lane] =
              static_cast<Score>(row[lane] + changes[(patch.masks >> Patch::shift(lane)) & 15U]);
        }
      }
    }
  }

  /// Adds change * step * entry to the score of each single flip. The signs are applied without
  /// multiplying, for the compiler to vectorise.
  template <class View, class Entry, class Score>
  static void add_signed_row(View& view, Span<const Entry> entries, Score change) {
    Score* __restrict cells = view.cells;
    const Score* __restrict steps = view.steps;
    for (const Entry* __restrict row = entries.begin(); row != entries.end(); steps += kBlockSize) {
      for (size_t i = 0; i < view.d(); ++i, row += kBlockSize, cells += kBlockSize) {
        HAMMINGBALL_NO_UNROLL
        for (size_t lane = 0; lane < kBlockSize; ++lane) {
          const Score sign = steps[lane] == change ? 0 : -1;
          cells[lane] = static_cast<Score>(cells[lane] + ((row[lane] ^ sign) - sign));
        }
      }
    }
  }

  /// Runs `work` compiled for this instruction set.
  template <class Work>
  [[HAMMINGBALL_FLATTEN]] static auto run(Work work) {
    return work();
  }
};

}  // namespace hammingball
