#pragma once

#include "hammingball/exact/box_enumeration.hpp"
#include "hammingball/exact/dual_simplex.hpp"

namespace hammingball {

/// Searches a box depth first, for a solution or for a proof that it has none.
///
/// The simplex method only suggests multipliers and a column to branch on. The multipliers are
/// rounded to whole numbers, and add the rows up to one that all solutions meet. A node is pruned
/// if it cannot meet that row, and a column is fixed if its other value would not (Neumaier and
/// Shcherbina, 2004). All of that is exact.
class BranchAndBound {
 public:
  BranchAndBound(const LinearModel& model, Span<const double> extents, const StopFlag& stop);

  /// Gives up the last box for this one.
  void begin(Span<const Value> corner);
  /// Visits one node. The search is over once the verdict has a solution or is empty.
  const BoxVerdict& step();

  /// A measure of all work so far.
  std::uint64_t entries_read() const { return entries_read_ + simplex_.entries_read(); }
  size_t bytes_of_bases() const { return depth_ * root_.inverse.size() * sizeof(double); }

 private:
  struct Child {
    Literal literal = 0;  // That the branching makes true.
    double change = 0;    // From the column's value in the parent; 0 for no branching.
    double distance = 0;  // The parent's.
  };
  /// What fixing a literal has cost in distance, per unit of change (Benichou and others, 1971).
  struct PseudoCost {
    double sum = 0;
    double count = 0;
  };
  /// A branching whose second child is still to come.
  struct Fork {
    DualSimplex::Basis basis;
    size_t num_free = 0;  // The last of these columns is the one branched on.
    Child child;
  };

  /// Tells whether the node can meet the sum of the rows.
  bool fix_by(Span<const double> multipliers);
  /// Takes the column at this place out of the free ones.
  void fix(size_t place, bool value);
  void shift_sides(std::uint32_t column, Value sign);
  void release_until(size_t num_free);
  /// A place among the free columns; nothing if they are all whole.
  std::optional<size_t> choose_fraction() const;
  /// Rounds the free columns, and tells whether that gives a solution in the box.
  bool try_rounding();
  void learn_cost();
  void branch(size_t place);
  void backtrack();

  size_t num_variables_;
  LinearModel program_;  // Its last rows are the objectives. Its sides are the present node's.
  DualSimplex simplex_;
  DualSimplex::Basis root_;
  std::uint64_t root_pivots_ = 0;  // Since it was the first basis.
  DualSimplex::Basis basis_;

  std::vector<std::uint32_t> columns_;  // The free ones, and then the others, latest first.
  size_t num_free_;
  Bits ones_;                             // Among the fixed columns.
  std::vector<PseudoCost> pseudo_costs_;  // Per literal.
  PseudoCost all_costs_;
  Child child_;                // The present node.
  std::vector<double> sizes_;  // Per column, for the choice of a branching.
  std::vector<Fork> forks_;    // Those from `depth_` on only keep their memory.
  size_t depth_ = 0;
  BoxVerdict verdict_;

  std::vector<Value> prices_;  // Per row.
  std::vector<Wide> uses_;     // Per place.
  std::uint64_t entries_read_ = 0;
};

}  // namespace hammingball
