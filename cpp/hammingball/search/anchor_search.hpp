#pragma once

#include "hammingball/search/annealing.hpp"
#include "hammingball/search/kicks.hpp"
#include "hammingball/search/partition_crossover.hpp"

namespace hammingball {

/// Pushes the front outwards at a mesh of weighted sums, and fills in between them. Each worker
/// has its own region of directions.
class AnchorSearch {
 public:
  /// Covers the region coarsely, by plain climbs.
  AnchorSearch(Worker& worker, bool crossover);

  /// Adds anchors where the gaps outweigh what the anchors still gain, and lets them all learn
  /// from the archive.
  void prepare_round();

  // Each of these visits the anchors in turn, and returns the share of hypervolume that it gained.
  double kick(double deadline);
  double anneal_once(double deadline);
  double anneal_repeatedly(double deadline);

  /// Slides from anchors to random directions, for the parts of the front that no edge crosses.
  void roam(double deadline);

 private:
  template <class Improve>
  double visit_all(double deadline, Improve improve);
  void enter(Anchor& anchor);
  void keep(Anchor& anchor);
  void anneal(Anchor& anchor, double deadline);
  void connect(Anchor& from, Anchor& to);
  void slide(const Direction& from, const Direction& to);
  void add_anchors(size_t max_size, double least_gap);
  void learn_from_archive();
  double total_height() const;

  Worker& worker_;
  Climber& climber_;
  WeightMesh mesh_;
  PartitionCrossover crossover_;
  Annealing annealing_;
  Kicks kicks_;
  bool use_crossover_;
  std::vector<size_t> tour_;
  double visit_overhead_ = 0;  // What a visit takes beyond its improving.
  double height_before_round_ = 0;
};

}  // namespace hammingball
