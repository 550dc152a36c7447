#pragma once

#include "hammingball/search/annealer.hpp"
#include "hammingball/search/gain_meter.hpp"
#include "hammingball/search/partition_crossover.hpp"

namespace hammingball {

struct Partnership;

/// What the steps of one worker's sweep share.
struct Toolkit {
  Toolkit(Worker& owner, Partnership* partner);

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
  /// Turns the weights in a few stages, climbing at each. Only without constraints.
  void slide(const Direction& from, const Direction& to);

  bool changes_stay_local() const {
    constexpr double kMostExpansion = 0.5;
    return expansion < kMostExpansion;
  }
  bool front_is_small() const { return worker.archive().size() < kSmallFront; }

  Worker& worker;
  Climber& climber;
  const Landscape& landscape;
  const ConstraintRows& rows;
  /// The surface of a region of a few hundred variables, over its volume: near 0 on chains and
  /// grids, where local changes add up, and 1 on random graphs, where they do not.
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
  /// The share of hypervolume that the sweep has lately gained, per unit of the worker's clock.
  double pace = 0;
  /// Whether crossover has filled in the edge of the mesh that is being visited.
  bool bridged = false;
};

}  // namespace hammingball
