#pragma once

#include <cmath>

namespace hammingball {

inline constexpr double kLogOfTwo = 0.6931471805599453;

/// A natural logarithm from the four basic operations, so that it rounds alike everywhere.
inline double portable_log(double x) {
  int exponent = 0;
  const double mantissa = std::frexp(x, &exponent);
  const double z = (mantissa - 1) / (mantissa + 1);
  double series = 0;
  for (int k = 21; k > 0; k -= 2) series = series * z * z + 1.0 / k;
  return 2 * z * series + exponent * kLogOfTwo;
}

/// The inverse of portable_log, to about nine digits.
inline double portable_exp(double x) {
  if (x < -700) return 0;
  const double halvings = std::floor(x / kLogOfTwo);
  const double rest = x - halvings * kLogOfTwo;
  double series = 1;
  for (int k = 10; k > 0; --k) series = 1 + series * rest / k;
  return std::ldexp(series, static_cast<int>(halvings));
}

/// The nearest whole number, as a byte, or as two if its size is under 16384. Raising it above 0
/// lets a plain conversion do the rounding, and compilers turn that into vector code.
template <class Whole, class Real>
Whole round_to(Real x) {
  constexpr int kOffset = sizeof(Whole) == 1 ? 128 : 16384;
  return static_cast<Whole>(static_cast<int>(x + static_cast<Real>(kOffset + 0.5)) - kOffset);
}

}  // namespace hammingball
