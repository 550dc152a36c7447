#pragma once

#include <array>
#include <cstring>

#include "hammingball/lanes/lane_code.hpp"
#include "hammingball/support/instruction_set.hpp"

namespace hammingball {

/// Byte b of a register is lane 8 (b % 4) + b / 4, so that a word spreads over it without a
/// shuffle. Numbers of 16 bits lie in *slots*: first those of the even bytes, then those of the odd
/// ones.
constexpr unsigned byte_of_slot(unsigned slot) { return slot % 16 * 2 + slot / 16; }
constexpr unsigned lane_of_slot(unsigned slot) {
  return byte_of_slot(slot) % 4 * 8 + byte_of_slot(slot) / 4;
}

constexpr unsigned slot_of_lane(unsigned lane) {
  return lane % 8 * 2 + lane / 16 + lane / 8 % 2 * 16;
}
static_assert(slot_of_lane(lane_of_slot(13)) == 13 && slot_of_lane(lane_of_slot(22)) == 22);

/// The operations on all lanes, as loops of a fixed length that compilers vectorise.
/// Avx2Lanes and NeonLanes give identical results.
struct PortableLanes {
  using Bytes = std::array<std::uint8_t, kNumLanes>;
  static constexpr unsigned kHalf = kNumLanes / 2;

  /// All ones or none. A conditional would keep a loop from being vectorised.
  static int mask(bool condition) { return -static_cast<int>(condition); }

  /// Not zero in the bytes of the word's lanes.
  static Bytes spread(LaneWord word) {
    std::array<LaneWord, kNumLanes / 4> quads;
    for (unsigned k = 0; k < quads.size(); ++k) quads[k] = word & kQuadBits[k];
    Bytes bytes;
    std::memcpy(bytes.data(), quads.data(), kNumLanes);
    return bytes;
  }

  class Index {
   public:
    void add_bit(unsigned bit, const LaneWord& word) {
      const Bytes set = spread(word);
      const auto value = static_cast<std::uint8_t>(1U << bit);
      HAMMINGBALL_NO_UNROLL
      for (unsigned b = 0; b < kNumLanes; ++b)
        bytes_[b] |= static_cast<std::uint8_t>(mask(set[b] != 0) & value);
    }
    void add_bit(unsigned bit, const LaneWord& first, const LaneWord& second) {
      add_bit(bit, first & second);
    }

    template <size_t kEntries>
    Bytes look_up(const std::uint8_t* table) const {
      Bytes found{};
      for (unsigned b = 0; b < kNumLanes; ++b) found[b] = table[bytes_[b]];
      return found;
    }

   private:
    Bytes bytes_{};
  };

  /// Of table entries, modulo 2^16.
  struct Sum {
    template <size_t kEntries>
    void add(const std::uint8_t* table, const Index& index) {
      const Bytes found = index.look_up<kEntries>(table);
      std::array<std::uint16_t, kHalf> pairs;
      std::memcpy(pairs.data(), found.data(), kNumLanes);
      HAMMINGBALL_NO_UNROLL
      for (unsigned t = 0; t < kHalf; ++t) {
        slots[t] = static_cast<std::uint16_t>(slots[t] + (pairs[t] & 0xffU));
        slots[kHalf + t] = static_cast<std::uint16_t>(slots[kHalf + t] + (pairs[t] >> 8U));
      }
    }

    std::array<std::uint16_t, kNumLanes> slots{};
  };

  class Field {
   public:
    void clear() { slots_ = {}; }

    /// The weights are in units of 2^-15.
    void add(const Sum& sum, const lane_code::Cell* scale, const std::int16_t* weights) {
      const auto factor = static_cast<std::uint16_t>(scale[0]);
      const auto offset = static_cast<std::uint16_t>(scale[1]);
      HAMMINGBALL_NO_UNROLL
      for (unsigned slot = 0; slot < kNumLanes; ++slot) {
        const auto value = static_cast<std::int16_t>(unsigned{sum.slots[slot]} * factor + offset);
        slots_[slot] =
            static_cast<std::int16_t>(slots_[slot] + ((value * weights[slot] + 0x4000) >> 15));
      }
    }

    /// Adds the amounts in the word's lanes, and subtracts them in the others. There is one for
    /// each slot, or one for all.
    template <size_t kAmounts>
    void add_signed(const LaneWord& word, const std::int16_t* amounts) {
      const Bytes set = spread(word);
      std::array<std::uint16_t, kHalf> pairs;
      std::memcpy(pairs.data(), set.data(), kNumLanes);
      const auto add = [&](unsigned slot, bool is_set) {
        slots_[slot] = static_cast<std::int16_t>(
            slots_[slot] + ((amounts[slot % kAmounts] ^ mask(!is_set)) - mask(!is_set)));
      };
      HAMMINGBALL_NO_UNROLL
      for (unsigned t = 0; t < kHalf; ++t) {
        add(t, (pairs[t] & 0xffU) != 0);
        add(kHalf + t, pairs[t] > 0xffU);
      }
    }

    /// The lanes where a flip loses less than noise * heat / 2^16.
    LaneWord flips(const LaneWord& word, const std::uint16_t* noise, float heat) const {
      const auto whole_heat = static_cast<std::uint16_t>(heat);
      const Bytes set = spread(word);
      std::array<std::uint16_t, kHalf> pairs;
      std::memcpy(pairs.data(), set.data(), kNumLanes);
      const auto accepts = [&](unsigned slot, bool is_set) {
        const auto loss = static_cast<std::int16_t>((slots_[slot] ^ mask(!is_set)) - mask(!is_set));
        return mask(static_cast<std::int16_t>((unsigned{noise[slot]} * whole_heat) >> 16U) > loss);
      };
      HAMMINGBALL_NO_UNROLL
      for (unsigned t = 0; t < kHalf; ++t) {
        pairs[t] = static_cast<std::uint16_t>((accepts(t, (pairs[t] & 0xffU) != 0) & 0xff) |
                                              (accepts(kHalf + t, pairs[t] > 0xffU) & 0xff00));
      }
      std::array<LaneWord, kNumLanes / 4> quads;
      std::memcpy(quads.data(), pairs.data(), kNumLanes);
      LaneWord flipping = 0;
      for (unsigned k = 0; k < quads.size(); ++k) flipping |= quads[k] & kQuadBits[k];
      return flipping;
    }

    void store(std::int16_t* slots) const { std::copy(slots_.begin(), slots_.end(), slots); }

   private:
    std::array<std::int16_t, kNumLanes> slots_;
  };

  /// Runs `work` compiled for this instruction set, and with the registers to itself.
  template <class Work>
  [[HAMMINGBALL_FLATTEN]] [[HAMMINGBALL_NOINLINE]] static auto run(Work work) {
    return work();
  }

  /// The lanes of each four bytes.
  static constexpr std::array<LaneWord, kNumLanes / 4> kQuadBits{0x01010101, 0x02020202, 0x04040404,
                                                                 0x08080808, 0x10101010, 0x20202020,
                                                                 0x40404040, 0x80808080};
};

}  // namespace hammingball
