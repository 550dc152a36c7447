#pragma once

#include "hammingball/search/departures.hpp"

namespace hammingball {

/// Annealing on the weighted sum less a penalty, which reports every feasible solution on its way.
///
/// A local row's weight rises while it is violated and falls while it holds. A global row is priced
/// as in an augmented Lagrangian: its multiplier drifts until the slack hovers about zero. A budget
/// then costs each variable its fair price, however many variables there are.
class PenaltyAnnealing {
 public:
  PenaltyAnnealing(Worker& worker, Departures& departures);
  void run(double deadline);

 private:
  /// Returns the number of flips that it offered.
  size_t shake(double temperature);
  double relief(Variable variable) const;
  void adapt_multipliers(size_t offers);
  void adapt_weights();

  Worker& worker_;
  Climber& climber_;
  Slacks& slacks_;
  const ConstraintRows& rows_;
  Departures& departures_;
  std::vector<Row> local_rows_;
  std::vector<Row> global_rows_;
  std::vector<double> multipliers_;  // Per row, in typical gains per typical coefficient.
  double stiffness_ = 0;             // How fast a price rises as the slack falls.
  Variable next_ = 0;
  std::uint64_t passes_ = 0;
};

}  // namespace hammingball
