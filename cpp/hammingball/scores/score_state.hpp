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
        overlaps_(terms.moves_with, terms.moves.num_blocks() * kBlockSize, stop) {}

  template <size_t kObjectives, bool kMarks>
  Sheet<Score, kObjectives, kMarks> make_sheet() {
    return {cells_.data(), steps_.data(), terms_.num_objectives, buckets_.marker()};
  }

  [[gnu::noinline]] void clear_scores(size_t size) {
    const auto sheet = make_sheet<0, false>();
    std::fill(sheet.block(terms_.moves.first_block(size)),
              sheet.block(terms_.moves.end_block(size)), 0);
  }

  [[gnu::noinline]] void score_wide_and_product_singles() {
    auto sheet = make_sheet<0, false>();
    terms_.wide.score_singles(sheet, wide_indices_, objectives_.data());
    terms_.products.score_singles(sheet, product_states_, objectives_.data());
  }

  [[gnu::noinline]] void score_larger_by_overlaps(size_t size, const StopFlag& stop) {
    auto sheet = make_sheet<0, false>();
    terms_.quadratic.score_larger(sheet, terms_.moves, size, scratch_.data(), stop);
    terms_.wide.score_larger(sheet, wide_indices_, size, overlaps_, stop);
    terms_.products.score_larger(sheet, product_states_, size, overlaps_, stop);
  }

  /// Before a flip.
  [[gnu::noinline]] void withdraw_products(Variable variable, Sizes larger) {
    auto sheet = make_sheet<0, true>();
    terms_.products.update_larger(sheet, product_states_, variable, larger, overlaps_, -1);
    buckets_.commit(sheet.marker);
  }

  /// After a flip.
  [[gnu::noinline]] void update_wide_and_larger(Variable variable, Sizes larger) {
    auto sheet = make_sheet<0, true>();
    if (!wide_indices_.empty()) {
      terms_.wide.update(sheet, wide_indices_, variable, larger, overlaps_);
    }
    if (!larger.empty() && !terms_.quadratic.empty()) {
      terms_.quadratic.update_larger(sheet, variable, larger, overlaps_, scratch_.data());
    }
    if (!larger.empty() && !product_states_.empty()) {
      terms_.products.update_larger(sheet, product_states_, variable, larger, overlaps_, 1);
    }
    buckets_.commit(sheet.marker);
  }

  const Subfunctions<Score>& terms_;
  Buckets& buckets_;
  Array<Score> cells_;  // Laid out as Sheet describes.
  Array<Score> steps_;
  std::vector<Score> scratch_;  // At least two vectors.
  typename NarrowTables<Score>::Indices narrow_indices_;
  WideTables::Indices wide_indices_;
  typename LongProducts<Score>::States product_states_;
  Overlaps overlaps_;
};

}  // namespace hammingball
