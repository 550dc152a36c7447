#pragma once

#include "hammingball/climber/constraint_rows.hpp"

namespace hammingball {

/// One climber's slack in every constraint row, exactly.
class Slacks {
 public:
  /// Follows `solution`, which must outlive it.
  Slacks(const ConstraintRows& rows, const Bits& solution);

  void reset();
  /// Call just before the variable flips in the solution. It costs the rows of the variable.
  void flip(Variable variable) {
    const Literal held = solution_.literal(variable);
    if (!feasible()) add_to_implications(held, 1);
    add_to_implications(opposite(held), -1);
    const Value step = solution_[variable] ? -1 : 1;
    for (const auto& use : rows_.wide_repaired_uses(variable)) {
      states_[use.row].parity ^= variable;
      add(use.row, step * use.slope);
    }
    for (const auto& use : rows_.priced_uses(variable))
      add(use.row, rows_.change(use, variable, solution_));
  }

  bool feasible() const { return violated_.empty(); }
  Span<const Row> violated() const { return violated_; }
  bool violated(Row row) const { return states_[row].slack < 0; }
  Value slack(Row row) const {
    return rows_.kind(row) == RowKind::kImplication ? implication_slack(row) : wide_slack(row);
  }
  Value wide_slack(Row row) const { return states_[row].slack; }
  /// The xor of the variables whose literals fail, in a wide row that is not priced: the variable
  /// itself when there is just one.
  Variable failing(Row row) const { return states_[row].parity; }
  Variable holding(Row row) const { return states_[row].parity ^ rows_[row].parity; }
  bool flip_violates(Variable variable) const;

  /// In the user's units, to about nine digits. It is kept up to date from the first call on.
  double violation();
  void forget_violation() { turnover_ = kUntracked; }

  bool agrees_with_solution() const;

 private:
  struct State {
    Value slack = 0;  // An implication's is at most 0, so that most flips need not touch it.
    Variable parity = 0;
    std::uint32_t place = 0;  // In violated_.
  };

  static constexpr double kUntracked = kInfinity;

  void add(Row row, Value change) {
    const Value before = states_[row].slack;
    states_[row].slack += change;
    if ((before | (before + change)) < 0) note_violation(row, before);
  }
  void add_to_implications(Literal literal, Value change) {
    for (const auto [implied, row] : rows_.implications(literal)) {
      if (!solution_.satisfies(implied)) add(row, change);
    }
  }
  Value implication_slack(Row row) const;
  void note_violation(Row row, Value before);
  double violation_of(Row row, Value slack) const {
    return slack < 0 ? rows_[row].user_rest - static_cast<double>(slack) * rows_[row].user_unit : 0;
  }
  Variable parity_of(Row row) const;

  const ConstraintRows& rows_;
  const Bits& solution_;
  std::vector<State> states_;
  std::vector<Row> violated_;
  double violation_ = 0;
  double turnover_ = kUntracked;  // The sum of the values of violation_, which bounds its drift.
};

}  // namespace hammingball
