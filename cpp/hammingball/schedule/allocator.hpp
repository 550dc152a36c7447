#pragma once

#include <vector>

#include "hammingball/schedule/cost_model.hpp"
#include "hammingball/schedule/parameters.hpp"
#include "hammingball/support/types.hpp"

namespace hammingball {

/// What some work has gained, as a share of the hypervolume, and what it has cost.
struct Yield {
  double gain = 0;
  Seconds cost = 0;

  Yield operator-(const Yield& earlier) const { return {gain - earlier.gain, cost - earlier.cost}; }
};

/// Shares time among alternatives, called arms, by what each has lately gained for its cost.
///
/// This is probability matching (Goldberg, 1990) on squared rates. Each arm is sure of its floor,
/// and the floors of the others are its cap. Results fade with the time spent since, relative to
/// all the time spent, so one rule serves for turns of microseconds and of minutes.
class Allocator {
 public:
  /// The arms start with even floors and even priors.
  Allocator(size_t num_arms, const Parameters& parameters);

  size_t size() const { return arms_.size(); }
  void set_floor(size_t arm, double floor) { arms_[arm].floor = floor; }
  /// What the floors leave goes by the priors while no arm has lately gained.
  void set_prior(size_t arm, double prior) { arms_[arm].prior = prior; }
  /// It gets nothing from now on.
  void retire(size_t arm) { arms_[arm] = {0, 0, {}, arms_[arm].spent, kInfinity}; }

  /// What it has gained so far earns it nothing more.
  void forget(size_t arm) { arms_[arm].recent.gain = 0; }
  void record(size_t arm, const Yield& yield);
  /// One per arm, from the same round. A long turn then does not fade the others' results.
  void record_together(const std::vector<Yield>& yields);

  /// The shares add up to 1.
  double share(size_t arm) const;
  Seconds spent(size_t arm) const { return arms_[arm].spent; }
  /// Whose turn it is. By stride scheduling (Waldspurger and Weihl, 1995) the costs follow the
  /// shares, however unequal the single turns are.
  size_t next() const;

 private:
  struct Arm {
    double floor;
    double prior;
    Yield recent;
    Seconds spent;
    double next_turn;
    double freshness = 0;  // The weight that its latest gain still has.

    double merit() const;
  };

  std::vector<Arm> arms_;
  double forgetting_;
  Seconds spent_ = 0;
};

}  // namespace hammingball
