#pragma once

#include "hammingball/landscape/landscape.hpp"
#include "hammingball/support/stop.hpp"

namespace hammingball {

using Row = std::uint32_t;

/// The constraints as one-sided rows, each with a slack that must not be negative. An equality
/// gives two rows; a side that cannot fail gives none. Immutable.
///
/// A row is *local* if it is short and linear: a flip can afford to tell all its variables. The
/// others, such as a budget over all variables, are *global*, and are asked when a flip is weighed.
class ConstraintRows {
 public:
  struct Info {
    std::uint32_t constraint;
    Value sign;  // slack = sign * (sum - bound)
    Value bound;
    Value reach;       // No flip changes the slack by more.
    double per_step;   // Turns slack into a number of typical coefficients.
    double user_unit;  // Turns slack into the user's units.
    double user_rest;  // What a violation gains where the user's bound is not on the grid.
    bool local;
    bool clause;  // One flip always repairs it.
  };
  /// The slack's slope in one variable, apart from products.
  struct Member {
    Variable variable;
    Value slope;
  };
  struct Use {
    Row row;
    std::uint32_t products;  // Which list of products in this row read the variable; 0 for none.
    Value slope;
  };

  ConstraintRows(const Landscape& landscape, const StopFlag& stop);

  size_t size() const { return rows_.size(); }
  const Info& operator[](Row row) const { return rows_[row]; }
  Span<const Member> members(Row row) const { return members_[row]; }
  Span<const Use> local_uses(Variable variable) const { return uses_[2 * size_t{variable}]; }
  Span<const Use> global_uses(Variable variable) const { return uses_[2 * size_t{variable} + 1]; }
  Span<const Use> uses(Variable variable) const {
    return uses_.rows(2 * size_t{variable}, 2 * size_t{variable} + 2);
  }

  Value slack(Row row, const Bits& solution) const {
    const Info& info = rows_[row];
    return info.sign * (constraint_sum(constraints_, info.constraint, solution) - info.bound);
  }

  /// What flipping the variable would add to the slack of the row.
  Value change(const Use& use, Variable variable, const Bits& solution) const {
    const Value slope =
        use.slope + (use.products == 0 ? 0 : product_slope(use, variable, solution));
    return solution[variable] ? -slope : slope;
  }

 private:
  Value product_slope(const Use& use, Variable variable, const Bits& solution) const;
  void add_rows(const Landscape& landscape, std::uint32_t constraint,
                std::vector<std::uint32_t>& product_lists);

  const Constraints<Value>& constraints_;
  std::vector<Info> rows_;
  Ragged<Member> members_;          // Per row.
  Ragged<Use> uses_;                // Per variable, the local rows and then the global ones.
  Ragged<std::uint32_t> products_;  // Lists of terms of constraints_.
};

}  // namespace hammingball
