#pragma once

#include "hammingball/scores/portable.hpp"
#include "hammingball/scores/score_state.hpp"

namespace hammingball {

/// The hot loops, compiled for one score width, one number of objectives (0 for any) and one
/// instruction set.
template <class Score, size_t kObjectives, class Isa>
class Kernel final : public ScoreState<Score> {
  using State = ScoreState<Score>;
  using State::buckets_, State::cells_, State::narrow_indices_, State::objectives_,
      State::product_states_, State::scored_size_, State::steps_, State::terms_;

 public:
  Kernel(const Subfunctions<Score>& terms, Buckets& buckets, const StopFlag& stop)
      : State(terms, buckets, stop) {}

  void reset(const Bits& solution) override {
    scored_size_ = 1;
    State::clear_scores(1);
    std::fill(objectives_.begin(), objectives_.end(), 0);
    Isa::run([&] {
      for (size_t v = 0; v < solution.size(); ++v) steps_[v] = solution[v] ? -1 : 1;
      auto view = State::template make_view<kObjectives, false>();
      terms_.quadratic.score_singles(view, objectives_.data());
      terms_.narrow.template score_singles<Isa>(view, narrow_indices_, objectives_.data());
    });
    State::score_wide_and_product_singles();
  }

  void score_size(size_t size, const StopFlag& stop) override {
    State::clear_scores(size);
    Isa::run([&] {
      auto view = State::template make_view<kObjectives, false>();
      terms_.narrow.template score_larger<Isa>(view, narrow_indices_, size, stop);
    });
    State::score_larger_by_overlaps(size, stop);
    if (size == scored_size_ + 1) scored_size_ = size;
  }

  void flip(Variable variable) override {
    if (buckets_.num_open(MoveClass::kStrong) == 0) {
      Isa::run([&] { update<false>(variable, {2, scored_size_}); });
    } else {
      Isa::run([&] { update<true>(variable, {2, scored_size_}); });
    }
  }

  void reclassify(const Weights& weights) override {
    if (buckets_.ranks_by_gain()) return State::rank(weights);
    Isa::run([&] {
      buckets_.reclassify(
          [&](Block block, bool with_weak) { return classify(block, with_weak, weights); });
    });
  }

  void prefetch(const Forecast& moves, size_t size) override {
    if (size == 1) {
      prefetch_stage<0>(moves[3]);
      prefetch_stage<1>(moves[2]);
      prefetch_stage<2>(moves[1]);
      prefetch_stage<3>(moves[0]);
      return;
    }
    prefetch_line(terms_.moves.variables(moves[4], size).data());
    prefetch_ends(Span<const Score>(at(moves[3]), d() * kBlockSize - moves[3] % kBlockSize));
    buckets_.prefetch(moves[3]);
    for (size_t j = 0; j < size; ++j) {
      prefetch_stage<0>(terms_.moves.variables(moves[3], size)[j]);
      prefetch_stage<1>(terms_.moves.variables(moves[2], size)[j]);
      prefetch_stage<2>(terms_.moves.variables(moves[1], size)[j]);
      prefetch_stage<3>(terms_.moves.variables(moves[0], size)[j]);
    }
  }

  void read(Move move, Value* score) const override {
    for (size_t i = 0; i < d(); ++i) score[i] = at(move)[i * kBlockSize];
  }

  float gain(Move move, const Weights& weights) const override {
    return Portable::gain(at(move), d(), weights.rough());
  }

  size_t metropolis(MetropolisPass pass, const Weights& weights, Random& random,
                    Span<Variable> flipped) override {
    return Isa::run([&] {
      scored_size_ = 1;
      const float* const all_thresholds = metropolis_thresholds();
      size_t count = 0;
      // Screening a group at once, and then confirming each candidate, spares the processor from
      // waiting on every flip. A flip that only becomes acceptable meanwhile waits for the next
      // pass.
      for (Variable first = pass.first; first < pass.end; first += kMetropolisGroup) {
        const float* thresholds = all_thresholds + random.next() % kNumThresholds;
        const unsigned size = std::min(kMetropolisGroup, pass.end - first);
        std::uint64_t candidates = 0;
        for (unsigned i = 0; i < size; i += kBlockSize) {
          const std::uint64_t lanes =
              Isa::exceeding(at(first + i), d(), weights.rough(), thresholds + i, pass.temperature);
          candidates |= lanes << i;
        }
        for (candidates &= ~std::uint64_t{0} >> (64 - size); candidates != 0;
             candidates &= candidates - 1) {
          const unsigned i = lowest_bit(candidates);
          if (gain(first + i, weights) <= thresholds[i] * pass.temperature) continue;
          update<false>(first + i, {2, 1});
          flipped[count++] = first + i;
          if (count == flipped.size()) return count;
        }
      }
      return count;
    });
  }

 private:
  size_t d() const { return kObjectives != 0 ? kObjectives : terms_.num_objectives; }
  const Score* at(Move move) const { return &cells_[first_cell(move, d())]; }

  template <int kStage>
  [[HAMMINGBALL_ALWAYS_INLINE]] void prefetch_stage(Variable variable) const {
    if constexpr (kStage == 0) {
      prefetch_line(at(variable));
      prefetch_line(&steps_[variable]);
      prefetch_line(&terms_.near_blocks.starts[variable * terms_.radius]);
      buckets_.prefetch(variable);
    }
    if constexpr (kStage == 1) prefetch_ends(terms_.blocks_near(variable, scored_size_));
    if (!narrow_indices_.empty()) {
      terms_.narrow.template prefetch<Isa, kStage>(variable, narrow_indices_, d(), scored_size_);
    }
    if (!terms_.quadratic.empty()) terms_.quadratic.template prefetch<kStage>(variable, d());
  }

  template <bool kMarks>
  void update(Variable variable, Sizes larger) {
    if (!larger.empty() && !product_states_.empty()) State::withdraw_products(variable, larger);
    auto view = State::template make_view<kObjectives, kMarks>();
    std::array<Score, kObjectives + 1> on_stack{};
    Score* taken = kObjectives != 0 ? on_stack.data() : &State::scratch_[d()];
    for (size_t i = 0; i < d(); ++i) objectives_[i] += taken[i] = view.at(variable)[i * kBlockSize];
    steps_[variable] = static_cast<Score>(-steps_[variable]);

    if (!terms_.quadratic.empty()) terms_.quadratic.template update_singles<Isa>(view, variable);
    if (!narrow_indices_.empty()) {
      terms_.narrow.template update<Isa>(view, narrow_indices_, variable, larger.last);
    }
    if (!product_states_.empty()) terms_.products.update_singles(view, product_states_, variable);
    if constexpr (kMarks) {
      for (const Block block : terms_.blocks_near(variable, larger.last)) view.touch(block);
      buckets_.commit(view.marker);
    }
    if (State::always_has_rest_ || (!larger.empty() && !terms_.moves_with.empty())) {
      State::update_rest(variable, larger);
    }
    // Flipping the variable again would undo the flip.
    for (size_t i = 0; i < d(); ++i)
      view.at(variable)[i * kBlockSize] = static_cast<Score>(-taken[i]);
  }

  std::uint32_t classify(Block block, bool with_weak, const Weights& weights) const {
    const Score* scores = at(block * kBlockSize);
    const auto [rises, falls] = Isa::signs(scores, d());
    const unsigned strong = rises & ~falls;
    if (kObjectives == 1 || !with_weak) return strong;

    const unsigned mixed = rises & falls;
    const auto [positive, unsure] = Isa::weigh(scores, d(), weights.rough());
    unsigned weak = mixed & positive;
    for (unsigned rest = mixed & unsure; rest != 0; rest &= rest - 1) {
      const unsigned lane = lowest_bit(rest);
      Wide sum = 0;
      for (size_t i = 0; i < d(); ++i) sum += Wide{weights[i]} * scores[i * kBlockSize + lane];
      weak |= (sum > 0 ? 1U : 0U) << lane;
    }
    return strong | weak << kBlockSize;
  }
};

}  // namespace hammingball
