#pragma once

#include "hammingball/search/driver/batch_phase.hpp"

namespace hammingball {

/// Pushes the front outwards at a mesh of weighted-sum subproblems, and connects neighbours. Each
/// worker has its own sector of weights.
class SubproblemTour {
 public:
  SubproblemTour(const Strategy& strategy, Operators& operators);

  /// Covers the sector coarsely. With constraints, or to resume, the archive must have a point.
  void start(bool resumes);
  /// Refines the mesh and improves each subproblem. A warm tour's anneals
  /// build on the solutions that there are.
  void deepen(Seconds deadline, bool is_warm);
  /// Whether a tour of this length would go mostly to one long anneal of all subproblems.
  bool anneals_all_at_once(Seconds time) const { return batches_.leads(time); }

 private:
  void climb_to_corners();
  void refine_mesh(Seconds tour_time);
  void add_subproblems(size_t max_size, double least_gap);
  void run_batches(Seconds deadline, bool is_warm);
  void visit_all(Seconds deadline);
  void improve(Subproblem& subproblem, const Subproblem& previous, Seconds deadline);
  void connect(Subproblem& previous, Subproblem& subproblem);
  void return_over_edges();

  /// The archive's best solution for the subproblem, if it beats the subproblem's own.
  std::optional<Bits> better_in_archive(const Subproblem& subproblem) const;
  void learn_from_archive(Subproblem& subproblem);
  /// Of all subproblems, as `Visitor::yield` has it.
  Yield mean_yield() const;
  double mean_height(size_t count) const;

  Worker& worker_;
  const Traits& traits_;
  WeightMesh& mesh_;
  Visitor& visitor_;
  const Annealer& annealer_;
  PartitionCrossover& crossover_;
  BatchPhase batches_;
  StepSet<SubproblemStep> openers_;
  StepSet<SubproblemStep> improvers_;
  StepSet<EdgeStep> connectors_;
  Allocator improver_shares_;
  std::vector<size_t> order_;

  bool batches_lead_ = false;   // In this tour.
  double unfilled_ = 0;         // The share of recent edges that got no fine chain of points.
  Seconds visit_overhead_ = 0;  // What a visit takes beyond its improving.
  Seconds return_time_ = 0;     // Per edge.
  std::optional<double> rise_;  // The mean height that the last tour added.
};

}  // namespace hammingball
