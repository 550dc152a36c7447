#pragma once

#include "hammingball/lanes/folding.hpp"
#include "hammingball/lanes/lane_set.hpp"
#include "hammingball/support/instruction_set.hpp"

namespace hammingball {

/// Lanes that anneal only the core of a folding. The folded spins then follow at their best values,
/// so a hub flips together with its leaves.
///
/// A fold is not linear in the weights, so with several objectives each lane has couplings of its
/// own. The temperatures come from the core's couplings, so only the ratios of a lane's weights
/// matter.
class FoldedLanes final : public LaneSet {
 public:
  struct Temperatures {
    double initial;  // In typical fields of the core.
    HubBoost hub_boost;
  };

  /// Roughly the memory that they take.
  static double bytes_for(const Landscape& landscape, const CooccurrenceGraph& graph);

  /// The folding must outlive them.
  FoldedLanes(const Folding& folding, Temperatures temperatures, bool vectors = use_vectors());

  void set_weight(unsigned lane, size_t objective, double weight) override;
  void set_solution(unsigned lane, const Bits& solution) override;
  /// After a pass.
  Bits solution(unsigned lane) const override;
  void copy(unsigned from, unsigned to) override;
  std::uint64_t pass(double heat, Random& random, const Meter& meter) override;
  bool can_measure() const override { return width_ == 1; }
  /// In typical fields.
  PerLane measure(size_t objective, const Meter& meter) override;

 private:
  float* couplings_of(Folding::Edge edge) { return &couplings_[edge * width_]; }
  const float* couplings_of(Folding::Edge edge) const { return &couplings_[edge * width_]; }
  void fold_weighted_sums(const Meter& meter);
  void round_core(const Meter& meter);
  template <class Field, size_t kWidth>
  std::uint64_t offer(size_t first, size_t end, float heat, Random& random);

  const Folding& folding_;
  Temperatures temperatures_;
  bool vectors_;
  size_t width_;                 // Of weighted sums: one, or one for each slot.
  std::vector<float> weights_;   // Per objective and weighted sum.
  bool is_folded_ = false;       // For these weights.
  Array<float> couplings_;       // Per edge and weighted sum, with the folds made.
  Array<std::int16_t> links_;    // The same per link of the core, rounded, in its spin's unit.
  std::vector<float> units_;     // Per spin of the core, so many make a typical field.
  std::vector<float> excesses_;  // Per spin of the core, as a hub.
  Array<LaneWord> words_;        // Those of the core, and the ground.
};

}  // namespace hammingball
