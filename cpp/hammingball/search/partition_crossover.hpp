#pragma once

#include "hammingball/run/worker.hpp"
#include "hammingball/search/weight_mesh.hpp"

namespace hammingball {

/// The variables where two solutions differ fall into components of the co-occurrence graph. Each
/// changes the objectives independently of the others, so each can come from the better parent.
class PartitionCrossover {
 public:
  explicit PartitionCrossover(Worker& worker);

  /// Takes from `other` every component that raises the climber's weighted sum.
  void improve_with(const Bits& other);

  /// Lets two anchors take what they can use from each other, and reports the chain of solutions
  /// that leads from one to the other. Leaves the climber on `to`. Returns the share of the
  /// differing variables that lay in the largest component.
  double bridge(Anchor& from, Anchor& to);

 private:
  /// Flips the components one by one, calling visit(variables, change in objectives) after each.
  template <class Visit>
  void walk_to(const Bits& target, Visit visit);
  /// Takes over the differences that cost nothing. On a plateau they glue components together.
  void drift_towards(const Bits& other);
  void collect_component(Variable seed);

  Worker& worker_;
  const CooccurrenceGraph& graph_;
  Bits pending_;  // Differing variables that are in no component yet.
  std::vector<bool> clique_seen_;
  std::vector<Variable> component_;
  Trail chain_;
};

}  // namespace hammingball
