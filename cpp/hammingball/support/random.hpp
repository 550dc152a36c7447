#pragma once

#include <cmath>

#include "hammingball/support/types.hpp"

namespace hammingball {

/// A natural logarithm from the four basic operations, so that it rounds alike everywhere.
inline double portable_log(double x) {
  int exponent = 0;
  const double mantissa = std::frexp(x, &exponent);
  const double z = (mantissa - 1) / (mantissa + 1);
  double series = 0;
  for (int k = 21; k > 0; k -= 2) series = series * z * z + 1.0 / k;
  return 2 * z * series + exponent * 0.6931471805599453;
}

/// The inverse of portable_log, to about nine digits.
inline double portable_exp(double x) {
  if (x < -700) return 0;
  const double halvings = std::floor(x / 0.6931471805599453);
  const double rest = x - halvings * 0.6931471805599453;
  double series = 1;
  for (int k = 10; k > 0; --k) series = 1 + series * rest / k;
  return std::ldexp(series, static_cast<int>(halvings));
}

/// SplitMix64, with its own distributions: the standard library's differ between vendors.
class Random {
 public:
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_(mix(mix(seed) + stream)) {}

  std::uint64_t next() { return mix(state_ += kIncrement); }
  void skip(std::uint64_t count) { state_ += count * kIncrement; }

  /// Uniform on 0 .. bound - 1, with a bias below bound / 2^64.
  size_t below(size_t bound) { return static_cast<size_t>((Wide{next()} * bound) >> 64U); }

  /// Uniform on the open interval (0, 1).
  double uniform() { return (static_cast<double>(next() >> 12U) + 0.5) * 0x1p-52; }

  double exponential() { return -portable_log(uniform()); }

  /// Within the range, with every ratio equally likely.
  double log_uniform(std::pair<double, double> range) {
    const auto [low, high] = range;
    return low * portable_exp(uniform() * portable_log(high / low));
  }

 private:
  static constexpr std::uint64_t kIncrement = 0x9e3779b97f4a7c15;

  static std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111eb;
    return z ^ (z >> 31U);
  }

  std::uint64_t state_;
};

}  // namespace hammingball
