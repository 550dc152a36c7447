#pragma once

#include "hammingball/search/annealing.hpp"
#include "hammingball/search/kicks.hpp"
#include "hammingball/search/partition_crossover.hpp"
#include "hammingball/search/sweep.hpp"

namespace hammingball {

/// Pushes the front outwards at a mesh of weighted sums, and fills in between them. Each worker
/// has its own region of directions.
class AnchorSearch {
 public:
  /// Covers the region coarsely, by plain climbs.
  AnchorSearch(Worker& worker, const SweepOptions& options);

  /// Refines the mesh and improves each anchor in turn. Returns the share of hypervolume gained.
  double deepen(double deadline);

  /// Slides from anchors to random directions, for the parts of the front that no edge crosses.
  void roam(double deadline);

 private:
  void visit_all(double deadline);
  void add_anchors(size_t max_size, double least_gap);
  void learn_from_archive(Anchor& anchor);
  void improve(Anchor& anchor, const Anchor& previous, double deadline);
  void anneal(Anchor& anchor, double heat, double deadline);
  void polish(Anchor& anchor, double deadline);
  void connect(Anchor& from, Anchor& to);
  void slide(const Direction& from, const Direction& to);
  void enter(Anchor& anchor);
  void keep(Anchor& anchor);
  double mean_height(size_t num_anchors) const;

  Worker& worker_;
  Climber& climber_;
  const SweepOptions& options_;
  WeightMesh mesh_;
  std::vector<size_t> tour_;
  PartitionCrossover crossover_;
  Annealing annealing_;
  Kicks kicks_;

  double annealing_share_;     // Of each visit, what one long anneal takes.
  Portfolio polishes_;         // Kicks, and then reheats of rising lengths.
  Portfolio heats_;            // How far to reheat.
  double hollow_ = 0;          // The share of recent edges that crossover could not bridge.
  double visit_overhead_ = 0;  // What a visit takes beyond its improving.
  double bridge_time_ = 0;
  std::optional<double> gain_;  // The mean height that the last round added.
};

}  // namespace hammingball
