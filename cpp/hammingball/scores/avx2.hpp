#pragma once

#include "hammingball/scores/portable.hpp"

#ifdef __x86_64__
#include <immintrin.h>

// Only these functions use AVX2, so the library still loads on a processor without it.
#define HAMMINGBALL_AVX2 gnu::target("avx2,bmi,bmi2")

namespace hammingball {

/// Portable's operations, on a whole block at once.
class Avx2 {
 public:
  template <class Score>
  [[HAMMINGBALL_AVX2]] static Signs signs(const Score* block, size_t d) {
    __m256 largest = to_floats(block);
    __m256 smallest = largest;
    for (size_t i = 1; i < d; ++i) {
      const __m256 row = to_floats(block + i * kLanes);
      largest = _mm256_max_ps(largest, row);
      smallest = _mm256_min_ps(smallest, row);
    }
    return {greater(largest, _mm256_setzero_ps()), greater(_mm256_setzero_ps(), smallest)};
  }

  template <class Score>
  [[HAMMINGBALL_AVX2]] static RoughSigns weigh(const Score* block, size_t d, const float* weights) {
    __m256 sum = _mm256_setzero_ps();
    __m256 size = _mm256_setzero_ps();
    for (size_t i = 0; i < d; ++i) {
      const __m256 term = to_floats(block + i * kLanes) * _mm256_set1_ps(weights[i]);
      sum += term;
      size += absolute(term);
    }
    const __m256 error = size * _mm256_set1_ps(rounding_bound(d));
    return {greater(sum, error), ~greater(absolute(sum), error)};
  }

  template <class Score>
  [[HAMMINGBALL_AVX2]] static unsigned exceeding(const Score* block, size_t d, const float* weights,
                                                 const float* thresholds, float scale) {
    __m256 sum = to_floats(block) * _mm256_set1_ps(weights[0]);
    for (size_t i = 1; i < d; ++i)
      sum += to_floats(block + i * kLanes) * _mm256_set1_ps(weights[i]);
    return greater(sum, _mm256_loadu_ps(thresholds) * _mm256_set1_ps(scale));
  }

  template <bool kReplace, class Sheet, class Score>
  [[HAMMINGBALL_AVX2]] static void apply_patches(Sheet& sheet, const Score* values, unsigned from,
                                                 unsigned to, Span<const Patch> patches) {
    if constexpr (sizeof(Score) == 8) {  // AVX2 cannot permute sixteen such entries.
      Portable::apply_patches<kReplace>(sheet, values, from, to, patches);
    } else {
      constexpr size_t kAtOnce = std::max<size_t>(Sheet::kFixedObjectives, 1);
      for (size_t first = 0; first < sheet.d(); first += kAtOnce) {
        std::array<Lookup, kAtOnce> changes;  // NOLINT(*-member-init)
        for (size_t i = 0; i < kAtOnce; ++i) {
          changes[i] = change_by_mask<kReplace>(values + (first + i) * kNarrowEntries, from, to);
        }
        for (const Patch patch : patches) {
          const __m256i masks = _mm256_srlv_epi32(_mm256_set1_epi32(static_cast<int>(patch.masks)),
                                                  _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28));
          Score* row = sheet.block(patch.block) + first * kLanes;
          for (size_t i = 0; i < kAtOnce; ++i) add_to(row + i * kLanes, look_up(changes[i], masks));
          sheet.touch(patch.block);
        }
      }
    }
  }

  template <class Work>
  [[HAMMINGBALL_AVX2, gnu::flatten]] static auto run(Work work) {
    return work();
  }

 private:
  /// Sixteen 32-bit entries.
  struct Lookup {
    __m256i low;
    __m256i high;
  };

  [[HAMMINGBALL_AVX2]] static __m256i look_up(const Lookup& table, __m256i masks) {
    return _mm256_castps_si256(
        _mm256_blendv_ps(_mm256_castsi256_ps(_mm256_permutevar8x32_epi32(table.low, masks)),
                         _mm256_castsi256_ps(_mm256_permutevar8x32_epi32(table.high, masks)),
                         _mm256_castsi256_ps(_mm256_slli_epi32(masks, 28))));
  }

  /// values[index ^ mask] for every mask.
  template <class Score>
  [[HAMMINGBALL_AVX2]] static Lookup around(const Score* values, unsigned index) {
    const __m256i order = _mm256_xor_si256(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
                                           _mm256_set1_epi32(static_cast<int>(index)));
    return {_mm256_permutevar8x32_epi32(load(values + (index & 8U)), order),
            _mm256_permutevar8x32_epi32(load(values + (~index & 8U)), order)};
  }

  template <bool kReplace, class Score>
  [[HAMMINGBALL_AVX2]] static Lookup change_by_mask(const Score* values, unsigned from,
                                                    unsigned to) {
    Lookup change = around(values, to);
    if constexpr (kReplace) {
      const Lookup before = around(values, from);
      change = {_mm256_sub_epi32(change.low, before.low),
                _mm256_sub_epi32(change.high, before.high)};
    }
    const __m256i own = _mm256_broadcastd_epi32(_mm256_castsi256_si128(change.low));
    return {_mm256_sub_epi32(change.low, own), _mm256_sub_epi32(change.high, own)};
  }

  [[HAMMINGBALL_AVX2]] static __m256i load(const std::int16_t* row) {
    return _mm256_cvtepi16_epi32(_mm_load_si128(reinterpret_cast<const __m128i*>(row)));
  }
  [[HAMMINGBALL_AVX2]] static __m256i load(const std::int32_t* row) {
    return _mm256_load_si256(reinterpret_cast<const __m256i*>(row));
  }

  [[HAMMINGBALL_AVX2]] static void add_to(std::int16_t* row, __m256i change) {
    auto* target = reinterpret_cast<__m128i*>(row);
    *target = _mm_add_epi16(*target, _mm_packs_epi32(_mm256_castsi256_si128(change),
                                                     _mm256_extracti128_si256(change, 1)));
  }
  [[HAMMINGBALL_AVX2]] static void add_to(std::int32_t* row, __m256i change) {
    _mm256_store_si256(reinterpret_cast<__m256i*>(row), _mm256_add_epi32(load(row), change));
  }

  template <class Score>
  [[HAMMINGBALL_AVX2]] static __m256 to_floats(const Score* row) {
    if constexpr (sizeof(Score) < 8) {
      return _mm256_cvtepi32_ps(load(row));
    } else {
      const __m256 first = _mm256_load_ps(reinterpret_cast<const float*>(row));
      const __m256 second = _mm256_load_ps(reinterpret_cast<const float*>(row + 4));
      const __m256i low = _mm256_castps_si256(_mm256_shuffle_ps(first, second, 0x88));
      const __m256i high = _mm256_sub_epi32(
          _mm256_castps_si256(_mm256_shuffle_ps(first, second, 0xdd)), _mm256_srai_epi32(low, 31));
      const __m256 shuffled =
          _mm256_cvtepi32_ps(high) * _mm256_set1_ps(0x1p32F) + _mm256_cvtepi32_ps(low);
      return _mm256_castpd_ps(_mm256_permute4x64_pd(_mm256_castps_pd(shuffled), 0xd8));
    }
  }

  [[HAMMINGBALL_AVX2]] static __m256 absolute(__m256 x) {
    return _mm256_andnot_ps(_mm256_set1_ps(-0.0F), x);
  }
  [[HAMMINGBALL_AVX2]] static unsigned greater(__m256 a, __m256 b) {
    return static_cast<unsigned>(_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_GT_OQ)));
  }
};

}  // namespace hammingball

#undef HAMMINGBALL_AVX2
#endif
