#pragma once

#include "hammingball/exact/linear_model.hpp"

namespace hammingball {

/// Relaxes a box: it maximises the distance t by which a fractional solution passes the corner in
/// all objectives at once. The box is empty if t must be negative.
///
/// It is the dual simplex method with steepest-edge pricing and a bound-flipping ratio test
/// (Koberstein, 2005). The inverse of the basis is dense, which suits few rows, and then a node of
/// a tree takes microseconds. It is in floating point, so what it says is only advice.
class DualSimplex {
 public:
  /// Any basis that a solve has left can start another, with the same free columns or fewer.
  struct Basis {
    std::vector<double> inverse;         // By rows.
    std::vector<std::uint32_t> members;  // Columns, then the rows' sums, then t.
  };

  /// The last rows of the program are the objectives, whose typical differences are the extents.
  /// One with an extent of 0 must only reach the corner; not all may have that.
  DualSimplex(const LinearModel& program, Span<const double> extents, const StopFlag& stop);

  Basis first_basis() const;
  /// The columns that are not free count as 0, so the sides must allow for those fixed at 1. It
  /// stops as soon as t is negative, or if it seems to cycle.
  void solve(Basis& basis, Span<const std::uint32_t> free, Span<const Value> lower,
             Span<const Value> upper);

  /// One per row. A positive one prices the upper side.
  Span<const double> multipliers() const { return multipliers_; }
  /// Of a free column.
  double value(std::uint32_t column) const { return values_[column]; }
  double distance() const { return values_[distance_]; }
  std::uint64_t pivots() const { return pivots_; }
  /// A measure of all work so far.
  std::uint64_t entries_read() const { return entries_read_; }

 private:
  struct Entry {
    std::uint32_t row;
    double coefficient;
  };
  struct Breakpoint {
    double ratio;
    std::uint32_t place;  // In `nonbasic_`.

    /// A heap then gives the least ratio first.
    bool operator<(const Breakpoint& other) const {
      return std::pair(ratio, place) > std::pair(other.ratio, other.place);
    }
  };

  double dot(const double* row, std::uint32_t variable) const;
  void start(const Basis& basis, Span<const std::uint32_t> free);
  /// Brings the basic values up to date with `shift_`, a change in the others' sums.
  void settle(const Basis& basis);
  void move(std::uint32_t variable, double value);
  double excess(std::uint32_t variable) const;
  std::optional<size_t> leaving_row(const Basis& basis);
  /// Returns a place in `nonbasic_`.
  std::optional<size_t> entering_place(const double* row, double excess);
  void pivot(Basis& basis, size_t row, size_t place);
  void set_multipliers(const double* row, double sign);

  const StopFlag& stop_;
  size_t num_rows_;
  std::uint32_t first_sum_;
  std::uint32_t distance_;
  Ragged<Entry> columns_;  // Scaled. With them all, each row adds up to 0.
  std::vector<double> row_scales_;

  // Per variable.
  std::vector<double> lower_;
  std::vector<double> upper_;
  std::vector<double> values_;
  std::vector<double> reduced_costs_;
  std::vector<double> pivot_row_;
  std::vector<char> is_basic_;

  std::vector<std::uint32_t> nonbasic_;  // Those that can move.
  size_t nonbasic_entries_ = 0;
  std::vector<Breakpoint> breakpoints_;
  std::vector<double> shift_;
  std::vector<double> multipliers_;
  std::uint64_t pivots_ = 0;
  std::uint64_t entries_read_ = 0;
};

}  // namespace hammingball
