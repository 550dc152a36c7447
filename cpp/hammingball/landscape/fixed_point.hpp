#pragma once

#include <string>

#include "hammingball/landscape/problem.hpp"

namespace hammingball {

/// Some numbers cannot be kept: they are whole and too large, or too far apart in size.
class PrecisionError : public std::invalid_argument {
 public:
  PrecisionError(const std::string& message, double culprit)
      : std::invalid_argument(message), largest(culprit) {}

  double largest;  // In absolute value, so that a reader can find its line.
};

/// Puts each objective and each constraint on its own grid.
GridProblem to_fixed_point(Problem<double> problem);

/// For a problem of which only the decimal exponents were kept. Where a grid is the finest that
/// fits, its numbers are taken to have been rounded.
void complete_decimal_grids(GridProblem& problem);

}  // namespace hammingball
