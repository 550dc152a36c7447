#pragma once

#include "hammingball/climber/constraint_rows.hpp"

namespace hammingball {

/// One climber's slack in every constraint row, and the weighted penalty that guides a search
/// back to feasibility. Feasibility is exact; penalties are only advice.
class Slacks {
 public:
  /// Follows `solution`, which must outlive it.
  Slacks(const ConstraintRows& rows, const Bits& solution);

  void reset();
  /// Call just before the variable flips in the solution.
  void flip(Variable variable);

  bool feasible() const { return violated_.empty(); }
  Span<const Row> violated() const { return violated_; }
  Value slack(Row row) const { return slacks_[row]; }
  /// In the user's units, to about nine digits.
  double violation();
  bool flip_violates(Variable variable) const;

  /// How much the weighted penalty would fall if the variable flipped.
  double relief(Variable variable) const {
    double result = local_relief_[variable];
    for (const auto& use : rows_.global_uses(variable)) {
      result += relief(use.row, rows_.change(use, variable, solution_));
    }
    return result;
  }

  double local_relief(Variable variable) const { return local_relief_[variable]; }

  double weight(Row row) const { return weights_[row]; }
  void set_weight(Row row, double weight);
  void set_all_weights(double weight);

 private:
  double relief(Row row, Value change) const {
    const Value slack = slacks_[row];
    const Value repaired = std::min<Value>(slack + change, 0) - std::min<Value>(slack, 0);
    return static_cast<double>(repaired) * rows_[row].per_step * weights_[row];
  }
  Value change(const ConstraintRows::Member& member) const {
    return solution_[member.variable] ? -member.slope : member.slope;
  }
  double violation_of(Row row, Value slack) const {
    return slack < 0 ? rows_[row].user_rest - static_cast<double>(slack) * rows_[row].user_unit : 0;
  }
  void share_relief(Row row, double factor);
  void set_slack(Row row, Value slack);

  const ConstraintRows& rows_;
  const Bits& solution_;
  std::vector<Value> slacks_;
  std::vector<double> weights_;
  std::vector<double> local_relief_;  // Per variable, the share of the local rows.
  std::vector<Row> violated_;
  std::vector<std::uint32_t> places_;  // Where each violated row stands in violated_.
  double violation_ = 0;
  double turnover_ = 0;  // The sum of the values that violation_ has had, which bounds its drift.
};

}  // namespace hammingball
