#include "hammingball/search/steps.hpp"

namespace hammingball {
namespace {

/// Slides from anchors to random directions, for the parts of the front that no edge crosses.
class Roaming final : public Step {
 public:
  using Step::Step;

  static bool applies(const Toolkit& kit) {
    return kit.landscape.num_objectives() > 2 && !kit.landscape.constrained();
  }

  void run(const Turn& turn) override {
    constexpr double kShareOfTheWay = 0.8;
    Direction target(kit_.landscape.num_objectives());
    do {
      const Anchor& anchor = kit_.mesh[worker_.random().below(kit_.mesh.size())];
      draw_direction(worker_.random(), target);
      worker_.go_to(anchor.solution);
      kit_.slide(anchor.direction, blend(anchor.direction, target, kShareOfTheWay));
    } while (worker_.now() < turn.deadline);
  }
};

}  // namespace

StepKind roaming_step() { return kind_of_step<Roaming>("roaming"); }

}  // namespace hammingball
