#pragma once

#include "hammingball/landscape/problem.hpp"

namespace hammingball {

inline constexpr int kMaxExponent = 308;

/// 10^exponent for 0 <= exponent <= kMaxExponent; exact up to 10^22.
double power_of_ten(int exponent);

/// value * 10^exponent, correctly rounded where the power is exact.
inline double shift_decimal(double value, int exponent) {
  return exponent >= 0 ? value * power_of_ten(exponent) : value / power_of_ten(-exponent);
}

/// A decimal grid for a set of numbers: they become round(number * 10^exponent).
struct DecimalGrid {
  int exponent = 0;
  bool exact = true;  // False when even the finest grid that cannot overflow has to round.
};

/// The coarsest grid that holds every `stride`-th number of each span. `magnitude` bounds the sums
/// that will be formed from them.
DecimalGrid find_grid(const std::vector<Span<const double>>& numbers, size_t stride,
                      double magnitude);

/// Puts each objective and each constraint on its own grid, so that 0.1 + 0.2 ties with 0.3.
GridProblem to_fixed_point(Problem<double> problem);

}  // namespace hammingball
