#include "hammingball/search/steps.hpp"

namespace hammingball {
namespace {

/// Partition crossover between neighbouring anchors, which also gives a chain of points.
class Crossover final : public Step {
 public:
  using Step::Step;

  static bool applies(const Toolkit& kit) { return kit.landscape.num_objectives() > 1; }

  void run(const Turn& turn) override {
    // A component with more of the difference than this leaves a hole in the chain.
    constexpr double kLargestShare = 0.2;
    kit_.bridged = kit_.crossover.bridge(turn.previous, turn.anchor) < kLargestShare;
  }
};

}  // namespace

StepKind crossover_step() { return kind_of_step<Crossover>("crossover"); }

}  // namespace hammingball
