#pragma once

#include "hammingball/presolve/presolve.hpp"
#include "hammingball/run/team.hpp"
#include "hammingball/solve.hpp"

namespace hammingball {

/// What the phases of one run share: its clock, its findings, and whatever is costly to build.
class Context {
 public:
  Context(std::shared_ptr<const Landscape> landscape, SolveOptions options);

  /// The one that is being solved: the user's, or until `restore` a presolved or renumbered one.
  const Landscape& landscape() const { return *landscape_; }
  std::shared_ptr<const Landscape> shared_landscape() const { return landscape_; }
  /// The findings follow, both ways. Throws Contradiction.
  void presolve();
  /// In place of presolve, for a landscape without constraints.
  void renumber();
  void restore();
  /// Or renumbered.
  bool presolved() const { return landscape_ != original_; }

  const SolveOptions& options() const { return options_; }
  Run& run() { return run_; }
  Findings& findings() { return findings_; }

  /// Does the work on another thread, until it ends or the run stops, while this thread answers
  /// to the monitor.
  void supervise(const Monitor& monitor, const std::function<void()>& work);

  const CooccurrenceGraph& graph();
  std::shared_ptr<const Neighbourhood> neighbourhood(size_t radius,
                                                     std::optional<size_t> max_moves);
  std::shared_ptr<const Neighbourhood> single_flips() { return neighbourhood(1, std::nullopt); }

  Team team(std::shared_ptr<const Neighbourhood> moves, Pivot pivot, size_t size) {
    return {std::move(moves), {size, pivot, options_.seed, ends_at_ideal_}, run_, findings_};
  }
  /// From now on, a team that finds a point which nothing can beat stops the run.
  void end_at_ideal() { ends_at_ideal_ = true; }

  /// Bounds the archive by so many points, and by the memory limit.
  void bound_archive(size_t max_points = std::numeric_limits<size_t>::max());

 private:
  void switch_to(std::shared_ptr<const Landscape> landscape,
                 const std::optional<Substitution>& substitution);

  std::shared_ptr<const Landscape> original_;
  std::shared_ptr<const Landscape> landscape_;
  std::optional<Substitution> to_original_;
  ClosestMiss earlier_miss_;  // From before presolve, whose rows measure violation otherwise.
  SolveOptions options_;
  Run run_;
  Findings findings_;
  size_t points_in_memory_;
  bool ends_at_ideal_ = false;
  std::shared_ptr<const CooccurrenceGraph> graph_;
  std::shared_ptr<const Neighbourhood> neighbourhood_;  // The latest.
};

}  // namespace hammingball
