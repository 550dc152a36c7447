#include "hammingball/search/steps.hpp"

namespace hammingball {
namespace {

/// One long anneal per visit, warm from the neighbouring anchor. It pays where changes do not stay
/// local: on random and dense graphs, and under a budget that ties all variables together.
class Annealing final : public Step {
 public:
  using Step::Step;

  static bool applies(const Toolkit& kit) { return share_of_visit(kit) > 0; }

  void run(const Turn& turn) override {
    // The neighbour has just had its longest anneal, and much of that outlasts a lesser heat.
    constexpr double kHeatFromNeighbour = 0.85;
    worker_.go_to(turn.previous.solution);
    const double now = worker_.now();
    kit_.anneal(turn.anchor, &turn.previous == &turn.anchor ? 1 : kHeatFromNeighbour, false,
                now + share_of_visit(kit_) * (turn.deadline - now));
  }

 private:
  static double share_of_visit(const Toolkit& kit) {
    constexpr double kExpansionOfGrids = 0.2;
    constexpr double kMostShare = 0.85;
    constexpr double kShareWithConstraints = 0.4;
    if (!kit.rows.priced_rows().empty()) return kShareWithConstraints;
    return std::clamp(2 * (kit.expansion - kExpansionOfGrids), 0.0,
                      kit.landscape.constrained() ? kShareWithConstraints : kMostShare);
  }
};

}  // namespace

StepKind annealing_step() { return kind_of_step<Annealing>("annealing"); }

}  // namespace hammingball
