#pragma once

#include "hammingball/run/worker.hpp"

namespace hammingball {

/// Simulated annealing on the climber's weighted sum.
class Annealing {
 public:
  explicit Annealing(Worker& worker);

  /// The temperature at which the climber's local optimum begins to melt, judged by its scores.
  float melting_point();

  /// Cools from `hot` until the worker's clock reaches `deadline`, and then climbs.
  void cool(float hot, double deadline);

  /// What a pass over all variables has lately taken on the worker's clock; 0 at first.
  double pass_time() const { return pass_time_; }

 private:
  /// Offers a few thousand flips, and returns how many.
  size_t shake(float temperature);

  Worker& worker_;
  Variable num_variables_;
  Variable next_ = 0;
  std::vector<Variable> flipped_;
  double pass_time_ = 0;
};

}  // namespace hammingball
