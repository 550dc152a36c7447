#pragma once

#include "hammingball/search/departures.hpp"
#include "hammingball/search/portfolio.hpp"

namespace hammingball {

/// Exchange moves along linear limits such as budgets and cardinalities.
///
/// From a point of the archive it takes the few flips that use slack best and the few that free
/// it most cheaply, and weighs subsets of the first against subsets of the second.
/// Scores and slacks are added up for that, which is exact for linear problems. An exchange that
/// looks feasible and new is then made for real, so a wrong forecast does no harm.
class Exchanges {
 public:
  Exchanges(Worker& worker, Departures& departures);

  /// False if every constraint is a clause.
  bool applicable() const { return !limits_.empty(); }
  void run(double deadline);

 private:
  /// Some flips, and for each subset of them its weighted gain and its effects: the changes in the
  /// watched rows' slacks, then those in the objectives.
  struct Side {
    std::vector<std::pair<double, Variable>> ranking;
    std::vector<std::uint64_t> subsets;  // One bit per place in the ranking.
    std::vector<float> gains;
    std::vector<Value> effects;
  };

  void watch_tightest_rows();
  void rank_flips();
  void read_effect(Variable variable, Value* effect, size_t num_objectives);
  void tabulate(Side& side, size_t num_flips, int largest_subset);
  void combine();
  void flip_subset(const Side& side, size_t subset);

  Worker& worker_;
  Climber& climber_;
  const ConstraintRows& rows_;
  Departures& departures_;
  std::vector<Row> limits_;
  std::vector<Row> watched_;
  Portfolio shapes_;
  Side takers_;
  Side givers_;
};

}  // namespace hammingball
