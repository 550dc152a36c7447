#pragma once

#include "hammingball/landscape/weight_mesh.hpp"
#include "hammingball/search/front/nonconvex_stretches.hpp"

namespace hammingball {

/// Chooses points of the archive for steps to start from, and weights that face outwards there.
class FrontSampler {
 public:
  explicit FrontSampler(Worker& worker);

  /// Puts the climber on a point: each new one in turn, or any, or now and then the best in some
  /// direction, which widens the front. While the archive is empty it only draws weights, and the
  /// result is false.
  bool start_anywhere();
  void start_at(Slot slot);
  /// Puts the climber near a hole or a non-convex stretch of the front, and returns the way across,
  /// in values.
  std::vector<double> start_beside_hole();

  const Direction& direction() const { return direction_; }
  /// Of the front in one objective, in values, and never 0.
  double extent(size_t objective) const { return extent_->lengths[objective]; }
  /// The mean size of the weighted scores that are not zero, at the last start.
  double typical_gain() const { return typical_gain_; }
  /// The same where the climber stands now, and with its weights.
  double measure_gain();

 private:
  void measure_front();
  std::vector<double> start_beside_stretch();
  std::vector<double> start_beside_sparse_place();
  Slot best_in_some_direction();
  Slot next_point();
  void face_outwards(Slot slot);
  void take_weights();

  Worker& worker_;
  NonconvexStretches stretches_;
  Weights weights_;
  Direction direction_;
  std::optional<FrontExtent> extent_;
  std::uint64_t serials_when_measured_ = 0;
  std::uint64_t next_serial_ = 0;
  double typical_gain_ = 1;
};

}  // namespace hammingball
