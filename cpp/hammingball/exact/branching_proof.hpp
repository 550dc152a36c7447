#pragma once

#include "hammingball/exact/lagrangian.hpp"

namespace hammingball {

/// Checks a solver's claim that a box is empty, in exact arithmetic.
///
/// The solver tells its branch-and-bound tree in depth-first order, with a Farkas ray at each leaf:
/// multipliers that add the rows up to one that the leaf cannot meet. A wrong step leaves the proof
/// incomplete for good. Certificates of this kind are those of Cheung, Gleixner and Steffy (2017).
class BranchingProof {
 public:
  /// The columns that are not `free` take the values that the bound favours. No proof is possible
  /// if a solution in the box could afford another. `free` must rise.
  BranchingProof(const LinearModel& model, const LagrangianBound& bound, Span<const Value> corner,
                 Span<const std::uint32_t> free);

  /// The model over the free columns. Its last rows hold each objective to the corner. Of the
  /// others, it lacks those that the fixed columns have made sure of, if there are any such
  /// columns.
  const LinearModel& program() const { return program_; }

  const std::vector<Value>& corner() const { return corner_; }

  /// Goes down to the child where this column of the program is 1. That with 0 follows it.
  void branch(size_t column);
  /// Closes the present node, by a multiplier per row of the program, and goes on to the next.
  void prune(Span<const double> ray);

  bool failed() const { return state_ == State::kFailed; }
  bool complete() const { return state_ == State::kComplete; }

 private:
  enum class State : std::uint8_t { kOpen, kComplete, kFailed };

  std::vector<Value> corner_;
  LinearModel program_;
  std::vector<Fixing> fixings_;  // Per column of the program.
  std::vector<size_t> path_;     // The columns that were branched on, from the root down.
  State state_ = State::kOpen;
};

}  // namespace hammingball
