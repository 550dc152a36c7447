#pragma once

#include "hammingball/lanes/portable_lanes.hpp"

#ifdef HAMMINGBALL_AVX2
#include <immintrin.h>

namespace hammingball {

/// PortableLanes' operations, with all lanes in one or two registers.
///
/// No register is passed by value to or from a caller, which may not be compiled for AVX2.
class Avx2Lanes {
 public:
  class alignas(32) Index {
   public:
    [[HAMMINGBALL_AVX2]] void add_bit(unsigned bit, const LaneWord& word) {
      add_bit(bit, broadcast(word));
    }
    [[HAMMINGBALL_AVX2]] void add_bit(unsigned bit, const LaneWord& first, const LaneWord& second) {
      add_bit(bit, _mm256_and_si256(broadcast(first), broadcast(second)));
    }

    template <size_t kEntries>
    [[HAMMINGBALL_AVX2]] __m256i look_up(const std::uint8_t* table) const {
      if constexpr (kEntries == 8) {
        std::int64_t entries = 0;
        std::memcpy(&entries, table, sizeof entries);
        return _mm256_shuffle_epi8(_mm256_set1_epi64x(entries), bytes_);
      } else if constexpr (kEntries == 16) {
        return _mm256_shuffle_epi8(
            _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(table))),
            bytes_);
      } else {
        // A shuffle gives 0 where the top bit is set, which this does outside each part.
        __m256i found = _mm256_setzero_si256();
        for (size_t first = 0; first < kEntries; first += 16) {
          Index part;
          part.bytes_ =
              _mm256_adds_epu8(_mm256_xor_si256(bytes_, _mm256_set1_epi8(static_cast<char>(first))),
                               _mm256_set1_epi8(0x70));
          found = _mm256_or_si256(found, part.look_up<16>(table + first));
        }
        return found;
      }
    }

   private:
    [[HAMMINGBALL_AVX2]] void add_bit(unsigned bit, __m256i words) {
      // The last four lanes have the sign bit, so their value is negated beforehand.
      const auto value = static_cast<int>(0x01010101U << bit);
      const auto negated = static_cast<int>(0x01010101U * (256 - (1U << bit)));
      const __m256i set = _mm256_sign_epi8(
          _mm256_setr_epi32(value, value, value, value, value, value, value, negated),
          _mm256_and_si256(words, load(PortableLanes::kQuadBits.data())));
      bytes_ = _mm256_or_si256(bytes_, set);
    }

    __m256i bytes_{};
  };

  /// The odd bytes are taken out of the sum of the pairs only at the end.
  struct alignas(32) Sum {
    template <size_t kEntries>
    [[HAMMINGBALL_AVX2]] void add(const std::uint8_t* table, const Index& index) {
      const __m256i found = index.look_up<kEntries>(table);
      pairs = _mm256_add_epi16(pairs, found);
      odd = _mm256_add_epi16(odd, _mm256_srli_epi16(found, 8));
    }

    __m256i pairs{};
    __m256i odd{};
  };

  class alignas(32) Field {
   public:
    [[HAMMINGBALL_AVX2]] void clear() { even_ = odd_ = _mm256_setzero_si256(); }

    [[HAMMINGBALL_AVX2]] void add(const Sum& sum, const lane_code::Cell* scale,
                                  const std::int16_t* weights) {
      const __m256i even = _mm256_sub_epi16(sum.pairs, _mm256_slli_epi16(sum.odd, 8));
      even_ = _mm256_add_epi16(even_, weighted(even, scale, weights));
      odd_ = _mm256_add_epi16(odd_, weighted(sum.odd, scale, weights + 16));
    }

    template <size_t kAmounts>
    [[HAMMINGBALL_AVX2]] void add_signed(const LaneWord& word, const std::int16_t* amounts) {
      const __m256i signs = signs_of(word);
      const __m256i even = kAmounts == 1 ? _mm256_set1_epi16(*amounts) : load(amounts);
      const __m256i odd = kAmounts == 1 ? even : load(amounts + 16);
      even_ = _mm256_sub_epi16(even_, _mm256_sign_epi16(even, _mm256_slli_epi16(signs, 8)));
      odd_ = _mm256_sub_epi16(odd_, _mm256_sign_epi16(odd, signs));
    }

    [[HAMMINGBALL_AVX2]] LaneWord flips(const LaneWord& word, const std::uint16_t* noise,
                                        float heat) const {
      const __m256i signs = signs_of(~word);
      const __m256i whole_heat = _mm256_cvttps_epi32(_mm256_set1_ps(heat));
      const __m256i heats = _mm256_packus_epi32(whole_heat, whole_heat);
      const __m256i even =
          _mm256_cmpgt_epi16(_mm256_mulhi_epu16(load(noise), heats),
                             _mm256_sign_epi16(even_, _mm256_slli_epi16(signs, 8)));
      const __m256i odd = _mm256_cmpgt_epi16(_mm256_mulhi_epu16(load(noise + 16), heats),
                                             _mm256_sign_epi16(odd_, signs));
      // Packing leaves each half with 8 even bytes and 8 odd ones, which then go in the lanes'
      // order.
      const __m256i by_quarter =
          _mm256_shuffle_epi8(_mm256_packs_epi16(even, odd),
                              _mm256_broadcastsi128_si256(_mm_setr_epi8(
                                  0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15)));
      return static_cast<LaneWord>(_mm256_movemask_epi8(
          _mm256_permutevar8x32_epi32(by_quarter, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7))));
    }

    [[HAMMINGBALL_AVX2]] void store(std::int16_t* slots) const {
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(slots), even_);
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(slots + 16), odd_);
    }

   private:
    [[HAMMINGBALL_AVX2]] static __m256i weighted(__m256i sum, const lane_code::Cell* scale,
                                                 const std::int16_t* weights) {
      return _mm256_mulhrs_epi16(
          _mm256_add_epi16(_mm256_mullo_epi16(sum, broadcast(scale[0])), broadcast(scale[1])),
          load(weights));
    }

    __m256i even_;
    __m256i odd_;
  };

  template <class Work>
  [[HAMMINGBALL_AVX2, HAMMINGBALL_FLATTEN, HAMMINGBALL_NOINLINE]] static auto run(Work work) {
    return work();
  }

 private:
  [[HAMMINGBALL_AVX2]] static __m256i broadcast(std::uint32_t cell) {
    return _mm256_set1_epi32(static_cast<int>(cell));
  }
  /// Each byte gets its lane's bit as its sign, and is never 0.
  [[HAMMINGBALL_AVX2]] static __m256i signs_of(LaneWord word) {
    return _mm256_or_si256(
        _mm256_sllv_epi32(broadcast(word), _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0)),
        _mm256_set1_epi8(1));
  }
  [[HAMMINGBALL_AVX2]] static __m256i load(const void* address) {
    return _mm256_loadu_si256(static_cast<const __m256i*>(address));
  }
};

}  // namespace hammingball

#endif
