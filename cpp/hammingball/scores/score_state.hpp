#pragma once

#include "hammingball/scores/scores.hpp"
#include "hammingball/scores/subfunctions.hpp"

namespace hammingball {

/// The arrays behind one climber's scores, and the updates that gain nothing from vector
/// instructions. Those are kept out of line, so that every Kernel of one width shares them.
template <class Score>
class ScoreState : public Scores {
 protected:
  ScoreState(const Subfunctions<Score>& terms, Buckets& buckets, const StopFlag& stop)
      : Scores(terms.num_objectives),
        terms_(terms),
        buckets_(buckets),
        cells_(zeroed<Score>(terms.moves.num_blocks() * kBlockSize * terms.num_objectives, stop)),
        steps_(size_t{terms.moves.end_block(1)} * kBlockSize),
        scratch_(2 * terms.num_objectives +
                 terms.quadratic.scratch_size(terms.radius, terms.num_objectives)),
        narrow_indices_(terms.narrow.size()),
        wide_indices_(terms.wide.size()),
        product_states_(terms.products.size()),
        overlaps_(terms.moves_with, terms.moves.num_blocks() * kBlockSize, stop),
        marks_partners_(buckets.ranks_by_gain() && !terms.quadratic.empty() &&
                        terms.quadratic.marks_singles(terms.num_objectives)),
        always_has_rest_(marks_partners_ || terms.wide.size() != 0) {}

  template <size_t kObjectives, bool kMarks>
  ScoreView<Score, kObjectives, kMarks> make_view() {
    return {cells_.data(), steps_.data(), terms_.num_objectives, buckets_.marker()};
  }

  [[HAMMINGBALL_NOINLINE]] void clear_scores(size_t size) {
    const auto view = make_view<0, false>();
    std::fill(view.block(terms_.moves.first_block(size)), view.block(terms_.moves.end_block(size)),
              0);
  }

  [[HAMMINGBALL_NOINLINE]] void score_wide_and_product_singles() {
    auto view = make_view<0, false>();
    terms_.wide.score_singles(view, wide_indices_, objectives_.data());
    terms_.products.score_singles(view, product_states_, objectives_.data());
  }

  [[HAMMINGBALL_NOINLINE]] void score_larger_by_overlaps(size_t size, const StopFlag& stop) {
    auto view = make_view<0, false>();
    terms_.quadratic.score_larger(view, terms_.moves, size, scratch_.data(), stop);
    terms_.wide.score_larger(view, wide_indices_, size, overlaps_, stop);
    terms_.products.score_larger(view, product_states_, size, overlaps_, stop);
  }

  /// Before a flip.
  [[HAMMINGBALL_NOINLINE]] void withdraw_products(Variable variable, Sizes larger) {
    auto view = make_view<0, true>();
    terms_.products.update_larger(view, product_states_, variable, larger, overlaps_, -1);
    buckets_.commit(view.marker);
  }

  /// After a flip, what the kernel has left.
  [[HAMMINGBALL_NOINLINE]] void update_rest(Variable variable, Sizes larger) {
    auto view = make_view<0, true>();
    if (marks_partners_) {
      for (const Variable other : terms_.quadratic.partners(variable))
        view.touch(other / kBlockSize);
    }
    if (!wide_indices_.empty()) {
      terms_.wide.update(view, wide_indices_, variable, larger, overlaps_);
    }
    if (!larger.empty() && !terms_.quadratic.empty()) {
      terms_.quadratic.update_larger(view, variable, larger, overlaps_, scratch_.data());
    }
    if (!larger.empty() && !product_states_.empty()) {
      terms_.products.update_larger(view, product_states_, variable, larger, overlaps_, 1);
    }
    buckets_.commit(view.marker);
  }

  [[HAMMINGBALL_NOINLINE]] void rank(const Weights& weights) {
    const auto view = make_view<0, false>();
    buckets_.rank([&](Move move) {
      const Score* score = view.at(move);
      bool falls = false;
      Wide gain = 0;
      for (size_t i = 0; i < view.d(); ++i, score += kBlockSize) {
        falls |= *score < 0;
        gain += Wide{weights[i]} * *score;
      }
      return std::pair(falls ? MoveClass::kWeak : MoveClass::kStrong, gain);
    });
  }

  const Subfunctions<Score>& terms_;
  Buckets& buckets_;
  Array<Score> cells_;  // Laid out as ScoreView describes.
  Array<Score> steps_;
  std::vector<Score> scratch_;  // At least two vectors.
  typename NarrowTables<Score>::Indices narrow_indices_;
  WideTables::Indices wide_indices_;
  typename LongProducts<Score>::States product_states_;
  Overlaps overlaps_;
  bool marks_partners_;   // Where the quadratic terms mark changes of sign, and ranks need more.
  bool always_has_rest_;  // Even while only single flips have scores.
};

}  // namespace hammingball
