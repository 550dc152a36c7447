// Weight continuation: climbs from either end of an edge while the weights turn towards the other
// end, and reports the solutions on the way.
//
// Applies: with two or three objectives and no constraints, to the edges that crossover could not
//   fill.
// Cost: about as many moves as the two ends differ in.
// Source: the first phase of two-phase local search (Paquete and Stützle, 2003).

#include "hammingball/search/operators/continuation.hpp"
#include "hammingball/search/steps/steps.hpp"

namespace hammingball {
namespace {

class WeightContinuation final : public EdgeStep {
 public:
  explicit WeightContinuation(Worker& worker) : worker_(worker) {}

  /// Its points lag behind those of crossover, so it never counts as having filled the edge.
  bool connect(Subproblem& from, Subproblem& to) override {
    constexpr double kShareOfEdge = 0.9;  // Nearer the other end, its own points are better.
    const double reach =
        kShareOfEdge * distance(worker_.landscape(), from.objectives, to.objectives);
    continue_from(worker_, to, from.direction, reach);
    continue_from(worker_, from, to.direction, reach);
    return false;
  }

 private:
  Worker& worker_;
};

}  // namespace

std::unique_ptr<EdgeStep> weight_continuation(Operators& all) {
  return std::make_unique<WeightContinuation>(all.worker);
}

}  // namespace hammingball
