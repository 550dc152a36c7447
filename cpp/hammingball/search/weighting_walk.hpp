#pragma once

#include "hammingball/search/departures.hpp"

namespace hammingball {

/// Local search with adaptive constraint weights, as in modern MaxSAT solvers.
///
/// It takes the best flip for penalty and objective together. Where no flip helps, the violated
/// rows gain weight, and so does the objective if the archive covers the current point. The walk
/// therefore swings about the edge of feasibility, just beyond the known front.
class WeightingWalk {
 public:
  WeightingWalk(Worker& worker, Departures& departures);
  void run(double deadline);

 private:
  struct Candidate {
    Variable variable;
    double score;
  };

  void step();
  void consider(Variable variable, std::optional<Candidate>& best);
  void consider_repairs(Row row, std::optional<Candidate>& best);
  void consider_improvements(std::optional<Candidate>& best);
  Row random_violated_row();

  Worker& worker_;
  Climber& climber_;
  Slacks& slacks_;
  const ConstraintRows& rows_;
  Departures& departures_;
  double pressure_ = 0;  // The weight of the objective.
  double pressure_step_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t steps_left_ = 0;
  std::uint64_t departure_ = 0;           // The one that began this walk.
  std::vector<std::uint64_t> free_from_;  // Per variable, the step at which it may flip again.
};

}  // namespace hammingball
