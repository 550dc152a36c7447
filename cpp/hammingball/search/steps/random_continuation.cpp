// Weight continuation in random directions, from each subproblem in turn. It finds the parts of the
// front that no edge of the mesh crosses.
//
// Applies: with three objectives and no constraints.
// Cost: about as many moves as neighbouring subproblems differ in, for each direction.
// Source: as in weight_continuation.cpp.

#include "hammingball/search/operators/continuation.hpp"
#include "hammingball/search/steps/steps.hpp"

namespace hammingball {
namespace {

class RandomContinuation final : public FrontStep {
 public:
  RandomContinuation(Worker& worker, const Traits& traits, const WeightMesh& mesh)
      : worker_(worker), is_large_(traits.many_variables), mesh_(mesh) {}

  void explore(Seconds deadline) override {
    constexpr int kDirections = 4;  // They share the cost of getting to the subproblem.
    Direction target(worker_.landscape().num_objectives());
    Direction shift(target.size());
    do {
      const Subproblem& subproblem = mesh_[next_++ % mesh_.size()];
      const double reach = reach_of(subproblem);
      for (int direction = 0; direction < kDirections; ++direction) {
        draw_direction(worker_.random(), target);
        draw_direction(worker_.random(), shift);
        for (size_t i = 0; i < target.size(); ++i) target[i] -= shift[i];
        continue_from(worker_, subproblem, target, reach);
      }
    } while (worker_.now() < deadline);
  }

  /// On a large front each of its points is worth many of those that lie beside known ones.
  bool is_trusted() const override { return is_large_; }

 private:
  /// To the nearest subproblem with another point. A small front needs paths of any length.
  double reach_of(const Subproblem& subproblem) const {
    double least = kInfinity;
    for (size_t i = 0; is_large_ && i < mesh_.size(); ++i) {
      const double length =
          distance(worker_.landscape(), subproblem.objectives, mesh_[i].objectives);
      if (length > 0) least = std::min(least, length);
    }
    return least;
  }

  Worker& worker_;
  bool is_large_;
  const WeightMesh& mesh_;
  size_t next_ = 0;
};

}  // namespace

std::unique_ptr<FrontStep> random_continuation(Operators& all) {
  return std::make_unique<RandomContinuation>(all.worker, all.traits, all.mesh);
}

}  // namespace hammingball
