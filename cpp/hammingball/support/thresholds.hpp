#pragma once

#include <algorithm>
#include <array>

#include "hammingball/support/random.hpp"

namespace hammingball {

inline constexpr unsigned kThresholdBits = 12;
inline constexpr size_t kNumThresholds = size_t{1} << kThresholdBits;
inline constexpr unsigned kMetropolisGroup = 64;  // Offers that share one random draw.

/// Logarithms of evenly spread probabilities in a fixed random order, and a group's worth more. The
/// Metropolis rule accepts a gain that exceeds one of them times the temperature.
inline const float* metropolis_thresholds() {
  static const auto thresholds = [] {
    std::array<float, kNumThresholds + kMetropolisGroup> logs{};
    Random random(0);
    for (size_t i = 0; i < kNumThresholds; ++i) {
      logs[i] = static_cast<float>(portable_log((static_cast<double>(i) + 0.5) / kNumThresholds));
      std::swap(logs[i], logs[random.below(i + 1)]);
    }
    std::copy_n(logs.begin(), kMetropolisGroup, logs.begin() + kNumThresholds);
    return logs;
  }();
  return thresholds.data();
}

}  // namespace hammingball
