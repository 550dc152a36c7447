#pragma once

#include "hammingball/lanes/portable_lanes.hpp"

#ifdef HAMMINGBALL_NEON
#include <arm_neon.h>

namespace hammingball {

/// PortableLanes' operations, with 16 bytes or 8 slots in each register.
class NeonLanes {
 public:
  using Bytes = std::array<uint8x16_t, 2>;

  class Index {
   public:
    void add_bit(unsigned bit, const LaneWord& word) {
      const uint8x16_t value = vdupq_n_u8(static_cast<std::uint8_t>(1U << bit));
      for (size_t half = 0; half < 2; ++half)
        bytes_[half] = vbslq_u8(value, spread(word, half), bytes_[half]);
    }
    void add_bit(unsigned bit, const LaneWord& first, const LaneWord& second) {
      add_bit(bit, first & second);
    }

    template <size_t kEntries>
    Bytes look_up(const std::uint8_t* table) const {
      if constexpr (kEntries <= 16) {
        const uint8x16_t entries =
            kEntries < 16 ? vcombine_u8(vld1_u8(table), vdup_n_u8(0)) : vld1q_u8(table);
        return {vqtbl1q_u8(entries, bytes_[0]), vqtbl1q_u8(entries, bytes_[1])};
      } else if constexpr (kEntries == 32) {
        const uint8x16x2_t entries = vld1q_u8_x2(table);
        return {vqtbl2q_u8(entries, bytes_[0]), vqtbl2q_u8(entries, bytes_[1])};
      } else {
        // An index outside a part leaves its byte as it was.
        Bytes found{};
        for (size_t first = 0; first < kEntries; first += 64) {
          const uint8x16x4_t part = vld1q_u8_x4(table + first);
          const uint8x16_t offset = vdupq_n_u8(static_cast<std::uint8_t>(first));
          for (size_t half = 0; half < 2; ++half)
            found[half] = vqtbx4q_u8(found[half], part, vsubq_u8(bytes_[half], offset));
        }
        return found;
      }
    }

   private:
    Bytes bytes_{};
  };

  /// The odd bytes are taken out of the sum of the pairs only at the end.
  struct Sum {
    template <size_t kEntries>
    void add(const std::uint8_t* table, const Index& index) {
      const Bytes found = index.look_up<kEntries>(table);
      for (size_t half = 0; half < 2; ++half) {
        pairs[half] = vaddq_u16(pairs[half], vreinterpretq_u16_u8(found[half]));
        odd[half] = vsraq_n_u16(odd[half], vreinterpretq_u16_u8(found[half]), 8);
      }
    }

    std::array<uint16x8_t, 2> pairs{};
    std::array<uint16x8_t, 2> odd{};
  };

  class Field {
   public:
    void clear() { slots_ = {}; }

    void add(const Sum& sum, const lane_code::Cell* scale, const std::int16_t* weights) {
      const uint16x8_t factor = vdupq_n_u16(static_cast<std::uint16_t>(scale[0]));
      const uint16x8_t offset = vdupq_n_u16(static_cast<std::uint16_t>(scale[1]));
      for (size_t k = 0; k < slots_.size(); ++k) {
        const uint16x8_t odd = sum.odd[k % 2];
        const uint16x8_t bytes = k < 2 ? vsubq_u16(sum.pairs[k], vshlq_n_u16(odd, 8)) : odd;
        const int16x8_t value = vreinterpretq_s16_u16(vmlaq_u16(offset, bytes, factor));
        slots_[k] = wrapping_sum(slots_[k], vqrdmulhq_s16(value, vld1q_s16(weights + 8 * k)));
      }
    }

    template <size_t kAmounts>
    void add_signed(const LaneWord& word, const std::int16_t* amounts) {
      for (size_t k = 0; k < slots_.size(); ++k) {
        const int16x8_t own = kAmounts == 1 ? vld1q_dup_s16(amounts) : vld1q_s16(amounts + 8 * k);
        slots_[k] = wrapping_sum(slots_[k], vbslq_s16(slots_in(word, k), own, vnegq_s16(own)));
      }
    }

    LaneWord flips(const LaneWord& word, const std::uint16_t* noise, float heat) const {
      const uint16x8_t heats = vdupq_n_u16(static_cast<std::uint16_t>(heat));
      const auto accepts = [&](size_t k) {
        const uint16x8_t own = vld1q_u16(noise + 8 * k);
        const uint16x8_t allowed =
            vuzp2q_u16(vreinterpretq_u16_u32(vmull_u16(vget_low_u16(own), vget_low_u16(heats))),
                       vreinterpretq_u16_u32(vmull_high_u16(own, heats)));
        return vcgtq_s16(vreinterpretq_s16_u16(allowed),
                         vbslq_s16(slots_in(word, k), slots_[k], vnegq_s16(slots_[k])));
      };
      const uint16x8_t even_bytes = vdupq_n_u16(0x00ff);
      uint32x4_t flipping = vdupq_n_u32(0);
      for (size_t half = 0; half < 2; ++half) {
        const uint16x8_t both = vbslq_u16(even_bytes, accepts(half), accepts(2 + half));
        flipping = vorrq_u32(flipping, vandq_u32(vreinterpretq_u32_u16(both), quad_bits(half)));
      }
      return vaddvq_u32(flipping);
    }

    void store(std::int16_t* slots) const {
      for (size_t k = 0; k < slots_.size(); ++k) vst1q_s16(slots + 8 * k, slots_[k]);
    }

   private:
    /// GCC takes a sum of signed vectors not to overflow.
    static int16x8_t wrapping_sum(int16x8_t a, int16x8_t b) {
      return vreinterpretq_s16_u16(vaddq_u16(vreinterpretq_u16_s16(a), vreinterpretq_u16_s16(b)));
    }

    std::array<int16x8_t, 4> slots_;
  };

  template <class Work>
  static auto run(Work work) {
    return PortableLanes::run(work);
  }

 private:
  static uint32x4_t quad_bits(size_t half) {
    return vld1q_u32(&PortableLanes::kQuadBits[4 * half]);
  }
  /// All ones in the slots of the word's lanes, for one register of slots.
  static uint16x8_t slots_in(LaneWord word, size_t k) {
    const uint16x8_t bits =
        vandq_u16(vreinterpretq_u16_u32(quad_bits(k % 2)), vdupq_n_u16(k < 2 ? 0x00ff : 0xff00));
    return vtstq_u16(vreinterpretq_u16_u32(vdupq_n_u32(word)), bits);
  }
  /// All ones in the bytes of the word's lanes.
  static uint8x16_t spread(LaneWord word, size_t half) {
    return vtstq_u8(vreinterpretq_u8_u32(vdupq_n_u32(word)), vreinterpretq_u8_u32(quad_bits(half)));
  }
};

}  // namespace hammingball

#endif
