#pragma once

// A step is one way of searching. There is an interface for each thing that a step can work on.
// Stops arrive as exceptions, so a step needs no exit path, but it must spend ticks in any long
// loop that makes no move.

#include "hammingball/landscape/weight_mesh.hpp"
#include "hammingball/schedule/cost_model.hpp"

namespace hammingball {

class Step {
 public:
  Step() = default;
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;
  virtual ~Step() = default;
};

/// Subproblems that are taken at once: one per lane, with neighbours side by side.
struct Batch {
  std::vector<Subproblem*> subproblems;  // One may have several lanes.
  std::vector<Bits> solutions;           // The latest of each lane; at first its subproblem's.
  bool is_warm = false;  // Whether those have taken so long to find that they should be built on.
};

class BatchStep : public Step {
 public:
  virtual void improve(Batch& batch, Seconds deadline) = 0;
  virtual Seconds shortest_turn() const = 0;
};

class SubproblemStep : public Step {
 public:
  /// The climber stands on the subproblem before and after. `previous` was visited last, and for
  /// the first of a tour it is the subproblem itself.
  virtual void improve(Subproblem& subproblem, const Subproblem& previous, Seconds deadline) = 0;
};

class EdgeStep : public Step {
 public:
  /// Looks for the points between two neighbours. Tells whether they are joined by a fine chain.
  virtual bool connect(Subproblem& from, Subproblem& to) = 0;
};

/// It starts from points of the archive.
class FrontStep : public Step {
 public:
  virtual void explore(Seconds deadline) = 0;
  /// Of the steps that seek feasibility: tries to get there from this solution, by few changes and
  /// with the climber's weights. It leaves the climber where it ends.
  virtual void repair(const Bits& /*solution*/, Seconds /*deadline*/) {}
  /// Whether it is partway through a task that has an end.
  virtual bool is_partway() const { return false; }
  /// Whether to rely on it just now, because the measured gains cannot tell which step pays.
  virtual bool is_trusted() const { return false; }
  /// Whether it should have the fill to itself just now, and tours have little to add.
  virtual bool leads() const { return false; }
};

}  // namespace hammingball
