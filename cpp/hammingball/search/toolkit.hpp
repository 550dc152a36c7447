#pragma once

#include "hammingball/search/annealer.hpp"
#include "hammingball/search/expansion.hpp"
#include "hammingball/search/gain_meter.hpp"
#include "hammingball/search/partition_crossover.hpp"
#include "hammingball/search/region.hpp"
#include "hammingball/search/sweep.hpp"

namespace hammingball {

/// The anchors that the steps of a survey take at once: one per lane, with neighbours side by side.
struct Batch {
  std::vector<Anchor*> anchors;  // An anchor may have several lanes.
  std::vector<Bits> solutions;   // The latest of each lane; at first its anchor's.
  size_t repetition = 0;         // How often this survey has had these anchors before.
};

/// What the steps of one worker's sweep share.
struct Toolkit {
  Toolkit(Worker& owner, const SweepOptions& options);

  /// Puts the climber on the anchor, with its weights and multipliers. Without constraints the
  /// anchor becomes a local optimum if it was none.
  void enter(Anchor& anchor);
  /// The climber's solution replaces the anchor's, if it is feasible and no worse.
  void keep(Anchor& anchor);
  /// Ends a step that may have left the priced rows violated, or the climber astray. It is then
  /// back on the anchor, which has gained what there was to gain.
  void return_to(Anchor& anchor);

  /// One anneal from where the climber stands. `heat` is a share of the anchor's melting point.
  void anneal(Anchor& anchor, double heat, bool follow_up, double deadline);
  /// Draws how stiff the priced rows are, and how much a repair shuns breaking rows.
  void draw_penalties(double temperature);

  /// On a random graph a narrow region is a tree, which gains no more than single flips.
  bool suits_regions() const;
  Region& region();

  bool changes_stay_local() const {
    constexpr double kMostExpansion = 0.5;
    return expansion < kMostExpansion;
  }
  /// As on chains and planar grids, where many short anneals recombine into more than a long one.
  bool is_flat() const { return expansion < kExpansionOfGrids; }
  bool is_large_and_dense() const {
    constexpr size_t kMostVariablesInLanes = 128;
    return climber.neighbourhood().plan().dense() &&
           landscape.num_variables() > kMostVariablesInLanes;
  }
  bool front_is_small() const { return worker.archive().size() < kSmallFront; }

  Worker& worker;
  Climber& climber;
  const Landscape& landscape;
  const ConstraintRows& rows;
  double expansion;
  bool linear;  // No two variables share a subfunction.
  WeightMesh mesh;
  Merit merit;
  CompoundMove move;
  Metropolis metropolis;
  Annealer annealer;
  PartitionCrossover crossover;
  FrontSampler sampler;
  GainMeter gains;
  Partnership* partnership;  // Null without a partner, and for all workers but the first.
  LaneCommons* lanes;        // Null where no step may use lanes.
  size_t num_helpers;        // For the crew of its lanes.
  Batch batch;
  /// The share of hypervolume that the sweep has lately gained, per unit of the worker's clock.
  double pace = 0;
  /// Whether crossover has filled in the edge of the mesh that is being visited.
  bool bridged = false;

 private:
  std::optional<Region> region_;
};

}  // namespace hammingball
