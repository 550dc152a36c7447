#pragma once

#include <functional>

#include "hammingball/landscape/fixed_point.hpp"
#include "hammingball/support/bits.hpp"
#include "hammingball/support/stop.hpp"

namespace hammingball {

/// A vector Mk landscape: immutable, in whole numbers, and with every objective maximised.
///
/// Three kinds of numbers meet here. A *value* is on the grid and maximised; the engine computes
/// with values. A *point* is in the user's units but still maximised; archives hold points. The
/// user's own numbers are points with the signs of the minimised objectives restored.
class Landscape {
 public:
  explicit Landscape(Problem<double> problem) : Landscape(to_fixed_point(std::move(problem))) {}
  explicit Landscape(GridProblem problem, const StopFlag& stop = StopFlag::never());

  size_t num_variables() const { return terms_.num_variables; }
  size_t num_objectives() const { return terms_.maximise.size(); }
  bool constrained() const { return terms_.constraints.size() != 0; }
  /// How often an evaluation reads a variable, and n more: a measure of its cost.
  size_t num_reads() const {
    return num_variables() + terms_.scopes.items.size() + terms_.products.items.size() +
           terms_.constraints.products.items.size();
  }

  /// The subfunctions, maximised. Each product's literals are sorted and have distinct variables.
  const GridProblem& terms() const { return terms_; }
  /// The subfunctions in the user's signs: what the constructor takes.
  GridProblem problem() const;

  /// Sums the subfunctions directly, sharing no code with the incremental scores.
  std::vector<Value> evaluate(const Bits& solution) const;
  /// What evaluate gives for all zeros, at no cost.
  std::vector<Value> at_zeros() const;
  /// How far the constraints are from their bounds, in the user's units; 0 when all hold.
  double violation(const Bits& solution) const;
  std::vector<size_t> broken_constraints(const Bits& solution) const;
  /// The share of one constraint, given its left-hand side on its grid.
  double violation(size_t constraint, Value sum) const;
  /// How far a point can be from the exact sum of the numbers that the user gave.
  double rounding(size_t objective) const { return terms_.grids.roundings[objective]; }
  /// Whether a point tells its values exactly, as a proof about the boxes of a front needs.
  bool has_exact_points() const;

  double to_point(size_t objective, double value) const {
    return to_change(objective, value) + units_[objective].offset;
  }
  double to_value(size_t objective, double point) const {
    return (point - units_[objective].offset) / step(objective);
  }
  Value nearest_value(size_t objective, double point) const {
    return std::llround(to_value(objective, point));
  }
  /// The least value whose point is at least this, from -magnitude to one past the magnitude.
  Value first_value_from(size_t objective, double point) const;
  /// Like to_point, for a difference of values.
  double to_change(size_t objective, double value) const {
    return value * units_[objective].numerator / units_[objective].denominator;
  }
  /// How far a point moves when its value rises by 1.
  double step(size_t objective) const { return to_change(objective, 1); }
  void to_point(const Value* values, double* point) const {
    for (size_t i = 0; i < units_.size(); ++i) {
      point[i] = to_point(i, static_cast<double>(values[i]));
    }
  }
  std::vector<double> to_point(const std::vector<Value>& values) const {
    std::vector<double> point(values.size());
    to_point(values.data(), point.data());
    return point;
  }
  /// The point of the mean values: the usual reference for hypervolume.
  std::vector<double> mean_point() const;

  /// The mean value over all solutions, feasible or not.
  double mean(size_t objective) const { return statistics_[objective].mean; }
  /// Roughly the standard deviation of the values, and at least 1.
  double spread(size_t objective) const { return statistics_[objective].spread; }
  /// No sum of subfunctions is larger than this in absolute value.
  Value magnitude(size_t objective) const { return statistics_[objective].magnitude; }
  /// Whether the point is as good as if every subfunction were at its best, in every objective.
  bool is_ideal(const double* point) const {
    return std::equal(ideal_.begin(), ideal_.end(), point, std::less_equal<>());
  }
  /// True if every subfunction keeps its value when all variables flip, as in Max-Cut.
  bool symmetric() const { return symmetric_; }
  /// A hash of the problem. Stored results rely on it, so it must not change between versions.
  std::uint64_t fingerprint() const { return fingerprint_; }

 private:
  struct Unit {
    double numerator;
    double denominator;
    double offset;
  };
  struct Statistics {
    double mean;
    double spread;
    Value magnitude;
    Value at_zeros;
  };

  Statistics measure(size_t objective) const;

  GridProblem terms_;
  std::vector<Unit> units_;
  std::vector<Statistics> statistics_;
  std::vector<double> ideal_;
  bool symmetric_ = false;
  std::uint64_t fingerprint_ = 0;
};

inline bool all_hold(Span<const Literal> literals, const Bits& solution) {
  return std::all_of(literals.begin(), literals.end(),
                     [&](Literal literal) { return solution.satisfies(literal); });
}

inline size_t table_index(Span<const Variable> scope, const Bits& solution) {
  size_t index = 0;
  for (size_t j = 0; j < scope.size(); ++j) index |= static_cast<size_t>(solution[scope[j]]) << j;
  return index;
}

/// The left-hand side of one constraint, on its grid.
Value constraint_sum(const Constraints<Value>& constraints, size_t index, const Bits& solution);

}  // namespace hammingball
