#pragma once

#include "hammingball/scores/avx2.hpp"
#include "hammingball/scores/dispatch.hpp"
#include "hammingball/scores/kernel.hpp"

namespace hammingball {

/// The one place that picks a kernel.
template <class Score>
class TypedPlan final : public ScorePlan {
 public:
  TypedPlan(const Landscape& landscape, const ConnectedMoves& moves, bool vectors,
            const StopFlag& stop)
      : terms_(landscape, moves, stop), vectors_(vectors) {}

  bool dense() const override { return terms_.quadratic.dense(); }
  std::vector<Value> largest_pairs() const override {
    const bool others = terms_.narrow.size() + terms_.wide.size() + terms_.products.size() != 0;
    return others ? std::vector<Value>() : terms_.quadratic.largest_pairs();
  }
  void weigh_row(Variable variable, const float* weights, float* sums) const override {
    run_vectorised(vectors_, [&] { terms_.quadratic.weigh_row(variable, weights, sums); });
  }

  std::unique_ptr<Scores> make_scores(Buckets& buckets, const StopFlag& stop) const override {
#ifdef HAMMINGBALL_AVX2
    if (vectors_) return make<Avx2>(buckets, stop);
#endif
    return make<Portable>(buckets, stop);
  }

 private:
  template <class Isa>
  std::unique_ptr<Scores> make(Buckets& buckets, const StopFlag& stop) const {
    switch (terms_.num_objectives) {
      case 1:
        return std::make_unique<Kernel<Score, 1, Isa>>(terms_, buckets, stop);
      case 2:
        return std::make_unique<Kernel<Score, 2, Isa>>(terms_, buckets, stop);
      case 3:
        return std::make_unique<Kernel<Score, 3, Isa>>(terms_, buckets, stop);
      default:
        return std::make_unique<Kernel<Score, 0, Isa>>(terms_, buckets, stop);
    }
  }

  Subfunctions<Score> terms_;
  [[maybe_unused]] bool vectors_;
};

template <class Score>
std::unique_ptr<ScorePlan> make_typed_plan(const Landscape& landscape, const ConnectedMoves& moves,
                                           bool vectors, const StopFlag& stop) {
  return std::make_unique<TypedPlan<Score>>(landscape, moves, vectors, stop);
}

}  // namespace hammingball
