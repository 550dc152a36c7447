#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "hammingball/support/limits.hpp"
#include "hammingball/support/types.hpp"

namespace hammingball {

inline constexpr int kMaxExponent = 308;
inline constexpr auto kLargestSum = static_cast<double>(kMaxMagnitude);  // In steps.

/// A double that was computed rather than typed is off by a few units in its last place.
inline constexpr double kDoubleNoise = 0x1p-51;

/// 10^exponent for 0 <= exponent <= kMaxExponent; exact up to 10^22.
double power_of_ten(int exponent);

/// value * 10^exponent, correctly rounded where the power is exact.
inline double shift_decimal(double value, int exponent) {
  return exponent >= 0 ? value * power_of_ten(exponent) : value / power_of_ten(-exponent);
}

inline Value nearest(double number) {
  const double half = std::abs(number) < 0x1p52 ? std::copysign(0.5, number) : 0;
  return static_cast<Value>(number + half);
}

/// The type that some numbers had before they became doubles. A mixture counts as the last of its
/// types in this list.
enum class Precision : std::uint8_t {
  kWhole,  // Never rounded: they stay exact, or are refused.
  kDouble,
  kLonger,  // They have lost digits on the way.
  kSingle,
  kHalf,
};

/// By what share a type narrower than a double rounds; 0 for the others.
inline double narrow_noise(Precision precision) {
  if (precision == Precision::kHalf) return 0x1p-11;
  return precision == Precision::kSingle ? 0x1p-24 : 0;
}

inline bool fits_narrow_type(double number, Precision precision) {
  if (narrow_noise(precision) == 0) return false;
  int exponent = 0;
  const double significand = std::frexp(number, &exponent) / narrow_noise(precision);
  return significand == std::floor(significand);
}

/// The multiples of one step, which is numerator / denominator / 10^exponent.
struct Grid {
  int exponent = 0;
  double numerator = 1;
  double denominator = 1;

  bool decimal() const { return numerator == 1 && denominator == 1; }
  double to_steps(double number) const {
    return decimal() ? shift_decimal(number, exponent) : number / numerator * denominator;
  }
  double to_number(double steps) const {
    return decimal() ? shift_decimal(steps, -exponent) : steps * numerator / denominator;
  }
};

/// The numbers of one objective or one constraint: every `stride`-th of each span.
struct Numbers {
  std::vector<Span<const double>> spans;
  size_t stride;
  double magnitude;  // Bounds the sums that will be formed from them.
  Precision precision;

  /// Tests the absolute values that are not zero, up to the first that fails.
  template <class Test>
  bool all(Test test) const {
    for (const auto& span : spans) {
      for (size_t i = 0; i < span.size(); i += stride) {
        if (span[i] != 0 && !test(std::abs(span[i]))) return false;
      }
    }
    return true;
  }
  template <class Visit>
  void for_each(Visit visit) const {
    all([&](double size) { return visit(size), true; });
  }
  double largest_up_to(double limit) const {
    double largest = 0;
    for_each([&](double size) { largest = std::max(largest, size <= limit ? size : 0); });
    return largest;
  }
};

/// A grid for some numbers, and how well they fit it.
struct Fit {
  enum class Kind : std::uint8_t {
    kExact,     // They are what the user meant: decimals, fractions or multiples of one real.
    kDoubtful,  // They fit, but with so many digits that this may be chance.
    kRounded,
  };

  Grid grid;
  Kind kind;
  Precision precision;

  /// One of the numbers that the grid was found for, in steps.
  Value steps(double number) const;
};

/// The coarsest grid that holds the numbers, so that 0.1 + 0.2 ties with 0.3 and 1/3 + 1/3 with
/// 2/3. Failing that, the finest decimal one on which their sums stay within kMaxMagnitude.
Fit fit_grid(const Numbers& numbers);

/// The number times 10^exponent, if that is whole and the number has so few digits that it must
/// have been meant as a decimal. The product must be within kMaxMagnitude.
std::optional<Value> short_decimal(double number, int exponent, Precision precision);
bool is_short_decimal(double number);

}  // namespace hammingball
