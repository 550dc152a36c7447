#pragma once

#include <cmath>
#include <type_traits>

#include "hammingball/support/compiler.hpp"

namespace hammingball {

/// A signed integer of 128 bits, for compilers that have none. It has the operations that the
/// engine uses, and they give the results of the built-in type.
class Int128 {
  template <class T>
  using IfInteger = std::enable_if_t<std::is_integral_v<T>, int>;

 public:
  constexpr Int128() = default;
  template <class T, IfInteger<T> = 0>
  constexpr Int128(T value) : low_(static_cast<Word>(value)) {
    if constexpr (std::is_signed_v<T>) high_ = value < 0 ? kOnes : 0;
  }

  template <class T, IfInteger<T> = 0>
  constexpr explicit operator T() const {
    return static_cast<T>(low_);
  }
  explicit operator double() const {
    const Int128 size = *this < 0 ? -*this : *this;
    const unsigned shift = size.high_ == 0 ? 0 : highest_bit(size.high_) + 1;
    // The bits that are shifted out still break a tie, so that it rounds only once.
    const Int128 top = size >> shift;
    const Word digits = top.low_ | ((top << shift) == size ? 0U : 1U);
    return std::ldexp(static_cast<double>(digits), static_cast<int>(shift)) * (*this < 0 ? -1 : 1);
  }

  friend constexpr Int128 operator+(Int128 a, Int128 b) {
    return {a.high_ + b.high_ + (a.low_ + b.low_ < a.low_ ? 1 : 0), a.low_ + b.low_};
  }
  friend constexpr Int128 operator-(Int128 a) { return Int128(~a.high_, ~a.low_) + 1; }
  friend constexpr Int128 operator-(Int128 a, Int128 b) { return a + -b; }
  friend constexpr Int128 operator*(Int128 a, Int128 b) {
    constexpr Word kHalf = 0xffffffff;
    const Word first =
        (a.low_ >> 32U) * (b.low_ & kHalf) + ((a.low_ & kHalf) * (b.low_ & kHalf) >> 32U);
    const Word second = (a.low_ & kHalf) * (b.low_ >> 32U) + (first & kHalf);
    const Word carry = (a.low_ >> 32U) * (b.low_ >> 32U) + (first >> 32U) + (second >> 32U);
    return {a.high_ * b.low_ + a.low_ * b.high_ + carry, a.low_ * b.low_};
  }
  friend constexpr Int128 operator<<(Int128 a, unsigned shift) {
    if (shift >= 64) return {a.low_ << (shift - 64), 0};
    return shift == 0 ? a : Int128(a.high_ << shift | a.low_ >> (64 - shift), a.low_ << shift);
  }
  friend constexpr Int128 operator>>(Int128 a, unsigned shift) {
    const Word sign = a.high_ >= kSign ? kOnes : 0;
    if (shift >= 64) return {sign, ((a.high_ ^ sign) >> (shift - 64)) ^ sign};
    if (shift == 0) return a;
    return {a.high_ >> shift | sign << (64 - shift), a.low_ >> shift | a.high_ << (64 - shift)};
  }
  constexpr Int128& operator+=(Int128 other) { return *this = *this + other; }
  constexpr Int128& operator-=(Int128 other) { return *this = *this - other; }

  friend constexpr bool operator==(Int128 a, Int128 b) {
    return a.high_ == b.high_ && a.low_ == b.low_;
  }
  friend constexpr bool operator<(Int128 a, Int128 b) {
    return a.high_ == b.high_ ? a.low_ < b.low_ : (a.high_ ^ kSign) < (b.high_ ^ kSign);
  }
  friend constexpr bool operator>(Int128 a, Int128 b) { return b < a; }
  friend constexpr bool operator<=(Int128 a, Int128 b) { return !(b < a); }
  friend constexpr bool operator>=(Int128 a, Int128 b) { return !(a < b); }

 private:
  using Word = std::uint64_t;
  static constexpr Word kOnes = ~Word{0};
  static constexpr Word kSign = Word{1} << 63U;

  constexpr Int128(Word high, Word low) : high_(high), low_(low) {}

  Word high_ = 0;
  Word low_ = 0;
};

/// Holds any weighted sum of values exactly.
#ifdef HAMMINGBALL_GNU
__extension__ using Wide = __int128;
#else
using Wide = Int128;
#endif

/// The number must be above 0.
inline unsigned highest_bit_of_wide(Wide number) {
  const auto high = static_cast<std::uint64_t>(number >> 64U);
  return high != 0 ? 64 + highest_bit(high) : highest_bit(static_cast<std::uint64_t>(number));
}

}  // namespace hammingball
