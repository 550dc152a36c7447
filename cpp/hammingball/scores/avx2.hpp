#pragma once

#include "hammingball/scores/portable.hpp"

#ifdef HAMMINGBALL_AVX2
#include <immintrin.h>

namespace hammingball {

/// Portable's operations, on a whole block at once.
class Avx2 {
 public:
  template <class Score>
  static constexpr bool kPatchesSingles = sizeof(Score) == 2;

  template <class Score>
  [[HAMMINGBALL_AVX2]] static Signs signs(const Score* block, size_t d) {
    __m256 largest = to_floats(block);
    __m256 smallest = largest;
    for (size_t i = 1; i < d; ++i) {
      const __m256 row = to_floats(block + i * kBlockSize);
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
      const __m256 term = times(to_floats(block + i * kBlockSize), weights[i]);
      sum = _mm256_add_ps(sum, term);
      size = _mm256_add_ps(size, absolute(term));
    }
    const __m256 error = times(size, rounding_bound(d));
    return {greater(sum, error), ~greater(absolute(sum), error)};
  }

  template <class Score>
  [[HAMMINGBALL_AVX2]] static unsigned exceeding(const Score* block, size_t d, const float* weights,
                                                 const float* thresholds, float scale) {
    __m256 sum = times(to_floats(block), weights[0]);
    for (size_t i = 1; i < d; ++i) {
      sum = _mm256_add_ps(sum, times(to_floats(block + i * kBlockSize), weights[i]));
    }
    return greater(sum, times(_mm256_loadu_ps(thresholds), scale));
  }

  template <bool kReplace, class View, class Score>
  [[HAMMINGBALL_AVX2]] static void apply_patches(View& view, const Score* values, unsigned from,
                                                 unsigned to, Span<const Patch> patches) {
    if constexpr (sizeof(Score) == 2) {
      size_t i = 0;
      for (; i + 1 < view.d(); i += 2) {
        patch_shorts<kReplace, true>(view, i, values, from, to, patches);
      }
      if (i < view.d()) patch_shorts<kReplace, false>(view, i, values, from, to, patches);
    } else if constexpr (sizeof(Score) == 4) {
      for (size_t i = 0; i < view.d(); ++i) {
        patch_ints<kReplace>(view, i, values, from, to, patches);
      }
    } else {  // AVX2 cannot permute sixteen 64-bit entries.
      Portable::apply_patches<kReplace>(view, values, from, to, patches);
    }
  }

  template <class View, class Entry, class Score>
  [[HAMMINGBALL_AVX2]] static void add_signed_row(View& view, Span<const Entry> entries,
                                                  Score change) {
    if constexpr (sizeof(Score) == 4) {
      const __m256i changes = _mm256_set1_epi32(change);
      auto* cells = reinterpret_cast<__m256i*>(view.cells);
      const Score* steps = view.steps;
      for (const Entry* row = entries.begin(); row != entries.end(); steps += kBlockSize) {
        const __m256i signs = _mm256_sign_epi32(changes, load(steps));
        for (size_t i = 0; i < view.d(); ++i, row += kBlockSize, ++cells) {
          *cells = _mm256_add_epi32(*cells, _mm256_sign_epi32(load(row), signs));
        }
      }
    } else {
      Portable::add_signed_row(view, entries, change);
    }
  }

  template <class Work>
  static auto run(Work work) {
    return run_with_avx2(work);
  }

 private:
  /// Sixteen entries in two registers.
  struct Lookup {
    __m256i low;
    __m256i high;
  };

  /// Patches one objective, or with kPair two, one in each half of the registers. The entries are
  /// split into low and high bytes, so that a byte shuffle can look up all sixteen.
  template <bool kReplace, bool kPair, class View>
  [[HAMMINGBALL_AVX2]] static void patch_shorts(View& view, size_t objective,
                                                const std::int16_t* values, unsigned from,
                                                unsigned to, Span<const Patch> patches) {
    const auto* halves = reinterpret_cast<const __m128i*>(values + objective * kNarrowEntries);
    const __m256i split = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15));
    const __m256i first =
        _mm256_shuffle_epi8(_mm256_set_m128i(halves[kPair ? 2 : 0], halves[0]), split);
    const __m256i second =
        _mm256_shuffle_epi8(_mm256_set_m128i(halves[kPair ? 3 : 1], halves[1]), split);
    const Lookup bytes{_mm256_unpacklo_epi64(first, second), _mm256_unpackhi_epi64(first, second)};
    // In each half, eight copies of `to` and then eight of `from`.
    const __m256i indices =
        _mm256_shuffle_epi8(_mm256_set1_epi32(static_cast<int>(to | from << 8U)),
                            _mm256_setr_epi64x(0, 0x0101010101010101, 0, 0x0101010101010101));
    const __m256i own = difference<kReplace>(bytes, indices);
    for (const Patch& patch : patches) {
      const __m256i masks =
          _mm256_and_si256(_mm256_srlv_epi32(_mm256_set1_epi32(static_cast<int>(patch.masks)),
                                             _mm256_set1_epi64x(std::int64_t{4} << 32)),
                           _mm256_set1_epi8(15));
      const __m256i change =
          _mm256_sub_epi16(difference<kReplace>(bytes, _mm256_xor_si256(indices, masks)), own);
      std::int16_t* row = view.block(patch.block) + objective * kBlockSize;
      if constexpr (kPair) {
        auto* both = reinterpret_cast<__m256i*>(row);
        _mm256_storeu_si256(both, _mm256_add_epi16(_mm256_loadu_si256(both), change));
      } else {
        auto* one = reinterpret_cast<__m128i*>(row);
        *one = _mm_add_epi16(*one, _mm256_castsi256_si128(change));
      }
    }
  }

  /// The entries at the first eight indices, with kReplace less those at the second eight.
  template <bool kReplace>
  [[HAMMINGBALL_AVX2]] static __m256i difference(const Lookup& bytes, __m256i indices) {
    const __m256i low = _mm256_shuffle_epi8(bytes.low, indices);
    const __m256i high = _mm256_shuffle_epi8(bytes.high, indices);
    const __m256i after = _mm256_unpacklo_epi8(low, high);
    return kReplace ? _mm256_sub_epi16(after, _mm256_unpackhi_epi8(low, high)) : after;
  }

  /// Works out the change for each of the sixteen masks, and then looks the patches up in that.
  template <bool kReplace, class View>
  [[HAMMINGBALL_AVX2]] static void patch_ints(View& view, size_t objective,
                                              const std::int32_t* values, unsigned from,
                                              unsigned to, Span<const Patch> patches) {
    Lookup change = around(values + objective * kNarrowEntries, to);
    if constexpr (kReplace) {
      const Lookup before = around(values + objective * kNarrowEntries, from);
      change = {_mm256_sub_epi32(change.low, before.low),
                _mm256_sub_epi32(change.high, before.high)};
    }
    const __m256i own = _mm256_broadcastd_epi32(_mm256_castsi256_si128(change.low));
    const __m256 low = _mm256_castsi256_ps(_mm256_sub_epi32(change.low, own));
    const __m256 high = _mm256_castsi256_ps(_mm256_sub_epi32(change.high, own));
    for (const Patch& patch : patches) {
      const __m256i masks = _mm256_srlv_epi32(_mm256_set1_epi32(static_cast<int>(patch.masks)),
                                              _mm256_setr_epi32(0, 8, 16, 24, 4, 12, 20, 28));
      const __m256 found = _mm256_blendv_ps(_mm256_permutevar8x32_ps(low, masks),
                                            _mm256_permutevar8x32_ps(high, masks),
                                            _mm256_castsi256_ps(_mm256_slli_epi32(masks, 28)));
      auto* row = reinterpret_cast<__m256i*>(view.block(patch.block) + objective * kBlockSize);
      *row = _mm256_add_epi32(*row, _mm256_castps_si256(found));
    }
  }

  /// values[index ^ mask] for every mask.
  [[HAMMINGBALL_AVX2]] static Lookup around(const std::int32_t* values, unsigned index) {
    const __m256i order = _mm256_xor_si256(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
                                           _mm256_set1_epi32(static_cast<int>(index)));
    return {_mm256_permutevar8x32_epi32(load(values + (index & 8U)), order),
            _mm256_permutevar8x32_epi32(load(values + (~index & 8U)), order)};
  }

  [[HAMMINGBALL_AVX2]] static __m256i load(const std::int16_t* row) {
    return _mm256_cvtepi16_epi32(_mm_load_si128(reinterpret_cast<const __m128i*>(row)));
  }
  [[HAMMINGBALL_AVX2]] static __m256i load(const std::int32_t* row) {
    return _mm256_load_si256(reinterpret_cast<const __m256i*>(row));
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
          _mm256_add_ps(times(_mm256_cvtepi32_ps(high), 0x1p32F), _mm256_cvtepi32_ps(low));
      return _mm256_castpd_ps(_mm256_permute4x64_pd(_mm256_castps_pd(shuffled), 0xd8));
    }
  }

  [[HAMMINGBALL_AVX2]] static __m256 times(__m256 x, float factor) {
    return _mm256_mul_ps(x, _mm256_set1_ps(factor));
  }
  [[HAMMINGBALL_AVX2]] static __m256 absolute(__m256 x) {
    return _mm256_andnot_ps(_mm256_set1_ps(-0.0F), x);
  }
  [[HAMMINGBALL_AVX2]] static unsigned greater(__m256 a, __m256 b) {
    return static_cast<unsigned>(_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_GT_OQ)));
  }
};

}  // namespace hammingball

#endif
