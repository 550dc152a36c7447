#pragma once

#include "hammingball/search/survey.hpp"

namespace hammingball {

/// Pushes the front outwards at a mesh of weighted sums, and connects them. Each worker has its own
/// sector of directions.
class AnchorTour {
 public:
  AnchorTour(Toolkit& toolkit, const SweepOptions& options);

  /// Covers the region coarsely. With constraints, the archive must have a point.
  void start();
  /// Refines the mesh and visits each anchor in turn. Returns the share of hypervolume gained.
  double deepen(double deadline);
  /// Whether a tour of this length would go mostly to one long anneal of all anchors.
  bool anneals_all_at_once(double time) const { return survey_.leads(time); }
  /// A dense landscape has no lanes, but is filled in the same way: by slides between many anchors.
  bool slides_on_dense() const {
    return kit_.is_large_and_dense() && !kit_.landscape.constrained() &&
           has_many_variables(kit_.landscape);
  }

 private:
  void refine_mesh(double tour_time);
  void survey(double deadline);
  void return_over_bridges();
  void visit_all(double deadline);
  void add_anchors(size_t max_size, double least_gap);
  void learn_from_archive(Anchor& anchor);
  void improve(Anchor& anchor, Anchor& previous, double deadline);
  void connect(Anchor& previous, Anchor& anchor);
  double mean_height(size_t num_anchors) const;

  Toolkit& kit_;
  Worker& worker_;
  WeightMesh& mesh_;
  Survey survey_;
  StepSet openers_;
  StepSet improvers_;
  StepSet connectors_;
  Portfolio portfolio_;  // Of the improvers.
  std::vector<size_t> order_;

  bool survey_leads_ = false;  // In this tour.
  double unbridged_ = 0;       // The share of recent edges that crossover could not fill in.
  double visit_overhead_ = 0;  // What a visit takes beyond its improving.
  double bridge_time_ = 0;
  std::optional<double> gain_;  // The mean height that the last round added.
};

}  // namespace hammingball
