#pragma once

#include "hammingball/exact/half_space.hpp"
#include "hammingball/exact/linear_model.hpp"

namespace hammingball {

struct LagrangianBound {
  HalfSpace half_space;  // Its normal is exact.
  Wide exact_height;
  /// Per column. A solution whose column is 1 where this is negative, or 0 where it is positive,
  /// falls short of the height by at least its size.
  std::vector<double> reduced_gains;

  std::vector<Value> normal() const { return {half_space.normal.begin(), half_space.normal.end()}; }
  /// At least how far a solution can fall short of the height, and still have the corner's values.
  double room_at(Span<const Value> corner) const;
};

/// The values that a column may take.
enum class Fixing : std::uint8_t { kFree, kZero, kOne };

/// Bounds a weighted sum by pricing every row. Any duals will do: they are rounded to whole numbers
/// with the weights, and the rest is exact, so the bound rests on no solver's tolerances.
///
/// A positive dual prices the row's upper bound. With weights of 0, a negative height proves that
/// nothing is feasible. Throws std::invalid_argument for numbers that make no sense. With a
/// fixing per column, the bound holds for the solutions that keep to them.
LagrangianBound lagrangian_bound(const LinearModel& model, Span<const double> weights,
                                 Span<const double> duals, Span<const Fixing> fixings = {});

}  // namespace hammingball
