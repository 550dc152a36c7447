#pragma once

#include "hammingball/integers/integer_state.hpp"

namespace hammingball {

/// What a walk over an integer model minimises: a weighted sum of the objectives, which may fall
/// more steeply towards a target, and a penalty for each unit by which a row is violated.
///
/// The penalties of violated rows grow, and all of them shrink while none is violated, so that the
/// walk stays near the border of the feasible set. This is strategic oscillation (Glover, 1977).
class IntegerEnergy {
 public:
  explicit IntegerEnergy(const IntegerState& state);

  /// Per unit of each objective's sum. It drops the target.
  void set_weights(const std::vector<double>& weights);
  /// Short of its sum in the target, an objective weighs so many times as much.
  void set_target(const std::vector<double>& sums, double steepness);
  /// The energy of a typical move, which the penalties are multiples of.
  void set_unit(double unit) { unit_ = unit; }
  void adapt_penalties(double factor);

  double of_objectives() const;
  double penalty(size_t row) const { return unit_ * level_ * stiffness_[row]; }
  /// If a decision were set, as far as that shows without settling.
  double estimate_rise(Column column, Value value) const;

 private:
  double of_objective(size_t objective, Value sum) const {
    const auto height = static_cast<double>(sum) - target_[objective];
    return -weights_[objective] * height * (height < 0 ? steepness_ : 1);
  }
  double rise_in_rows(Column column, Value change) const;

  const IntegerState& state_;
  const IntegerModel& model_;
  std::vector<double> weights_;
  std::vector<double> target_;
  double steepness_ = 1;
  double unit_ = 1;
  double level_ = 1;               // Shared by all rows, so that they can shrink at no cost.
  std::vector<double> stiffness_;  // Per row.
  std::vector<double> typical_;    // Per row, the size of its coefficients.
  std::vector<double> prices_;     // Per computed column, what the objectives pay for a unit.
};

}  // namespace hammingball
