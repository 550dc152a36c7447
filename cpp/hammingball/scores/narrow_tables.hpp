#pragma once

#include <array>

#include "hammingball/scores/score_view.hpp"

namespace hammingball {

inline constexpr size_t kNarrowWidth = 4;
inline constexpr size_t kNarrowEntries = 16;

inline bool is_narrow(Span<const Variable> scope) {
  return scope.size() > 2 && scope.size() <= kNarrowWidth;
}

/// How one block of moves overlaps one table: per lane, the four bits that the move flips in the
/// table's index.
struct Patch {
  /// Lanes 0 to 3 are the low halves of the bytes, so that two shifts spread all eight to bytes.
  static constexpr unsigned shift(unsigned lane) { return lane % 4 * 8 + lane / 4 * 4; }

  Block block;
  std::uint32_t masks;
};

/// The tables of three or four variables. Sixteen entries fit in registers, so Algorithm 1 updates
/// a whole block of moves with one lookup.
///
/// A table touches only four single flips. Whether those are better patched too, or updated one by
/// one, depends on the instruction set: see kPatchesSingles.
template <class Score>
class NarrowTables {
 public:
  using Indices = Array<std::uint16_t>;  // A climber's current index into each table.

  NarrowTables(const Landscape& landscape, const ConnectedMoves& moves, const StopFlag& stop);

  size_t size() const { return scopes_.size(); }

  template <class Isa, class View>
  void score_singles(View& view, Indices& indices, Value* __restrict objectives) const {
    const size_t d = view.d();
    for (size_t table = 0; table < size(); ++table) {
      const Scope& scope = scopes_[table];
      const Score* values = values_of(table, d);
      unsigned index = 0;
      for (unsigned j = 0; j < kNarrowWidth; ++j) {
        index |= static_cast<unsigned>(view.steps[scope[j]] >> 1) & (1U << j);
      }
      indices[table] = static_cast<std::uint16_t>(index);
      for (size_t i = 0; i < d; ++i) objectives[i] += values[i * kNarrowEntries + index];
      if constexpr (Isa::template kPatchesSingles<Score>) {
        Isa::template apply_patches<false>(view, values, 0, index, patches(table, {1, 1}));
      } else {
        for (unsigned j = 0; j < kNarrowWidth; ++j) {
          add_single<false>(view, scope, j, values, 0, index);
        }
      }
    }
    for (size_t i = 0; i < d; ++i) objectives[i] += floors_[i];
  }

  template <class Isa, class View>
  void score_larger(View& view, const Indices& indices, size_t move_size,
                    const StopFlag& stop) const {
    for (size_t table = 0; table < size(); ++table) {
      stop.check();
      Isa::template apply_patches<false>(view, values_of(table, view.d()), 0, indices[table],
                                         patches(table, {move_size, move_size}));
    }
  }

  /// Algorithm 1. Leaves the variable's own score, and marking the blocks, to the caller.
  template <class Isa, class View>
  void update(View& view, Indices& indices, Variable flipped, size_t largest) const {
    for (const std::uint32_t reader : readers_[flipped]) {
      const size_t table = reader / kNarrowWidth;
      const unsigned from = indices[table];
      const unsigned to = from ^ (1U << (reader % kNarrowWidth));
      indices[table] = static_cast<std::uint16_t>(to);
      const Score* values = values_of(table, view.d());
      if constexpr (Isa::template kPatchesSingles<Score>) {
        Isa::template apply_patches<true>(view, values, from, to, patches(table, {1, largest}));
      } else {
        for (unsigned j = 1; j < kNarrowWidth; ++j) {
          add_single<true>(view, scopes_[table], (reader + j) % kNarrowWidth, values, from, to);
        }
        if (largest > 1) {
          Isa::template apply_patches<true>(view, values, from, to, patches(table, {2, largest}));
        }
      }
    }
  }

  /// Each stage fetches what the next one has to read, and the last one what `update` does.
  template <class Isa, int kStage>
  void prefetch(Variable variable, const Indices& indices, size_t d, size_t largest) const {
    constexpr bool kPatched = Isa::template kPatchesSingles<Score>;
    if constexpr (kStage == 0) prefetch_line(&readers_.starts[variable]);
    if constexpr (kStage == 1) prefetch_ends(readers_[variable]);
    if (kStage < 2 || (kStage == 3 && !kPatched && largest == 1)) return;
    for (const std::uint32_t reader : readers_[variable]) {
      const size_t table = reader / kNarrowWidth;
      if constexpr (kStage == 2) {
        prefetch_ends(Span<const Score>(values_of(table, d), d * kNarrowEntries));
        prefetch_line(&indices[table]);
        prefetch_line(&patches_.starts[patch_row(table, 1)]);
        if constexpr (!kPatched) prefetch_line(&scopes_[table]);
      } else {
        prefetch_ends(patches(table, {1, largest}));
      }
    }
  }

  /// Visits, perhaps more than once, the blocks of moves of this size that `update` changes.
  template <class Visit>
  void for_each_block(Variable variable, size_t move_size, Visit visit) const {
    for (const std::uint32_t reader : readers_[variable]) {
      for (const Patch patch : patches(reader / kNarrowWidth, {move_size, move_size})) {
        visit(patch.block);
      }
    }
  }

 private:
  // A scope of three repeats its first variable, on which its table then does not depend.
  using Scope = std::array<Variable, kNarrowWidth>;

  size_t width_of(size_t table) const {
    return scopes_[table].back() == scopes_[table].front() ? 3 : 4;
  }
  const Score* values_of(size_t table, size_t d) const {
    return &values_[table * d * kNarrowEntries];
  }
  size_t patch_row(size_t table, size_t size) const { return table * radius_ + size - 1; }
  Span<const Patch> patches(size_t table, Sizes sizes) const {
    return patches_.rows(patch_row(table, sizes.first), patch_row(table, sizes.last) + 1);
  }

  /// Like apply_patches, for the flip of the variable at one place in the scope.
  template <bool kReplace, class View>
  static void add_single(View& view, const Scope& scope, unsigned place,
                         const Score* __restrict values, unsigned from, unsigned to) {
    Score* score = view.at(scope[place]);
    const unsigned bit = 1U << place;
    for (size_t i = 0; i < view.d(); ++i, values += kNarrowEntries) {
      const auto before = kReplace ? values[from ^ bit] - values[from] : 0;
      score[i * kBlockSize] =
          static_cast<Score>(score[i * kBlockSize] + (values[to ^ bit] - values[to] - before));
    }
  }

  void add_table(Span<const Variable> scope, const Value* table);
  void build_patches(const ConnectedMoves& moves, const StopFlag& stop);

  Array<Scope> scopes_;
  Array<Score> values_;            // Per table and objective, 16 entries less their smallest.
  std::vector<Value> floors_;      // Per objective, the sum of those smallest entries.
  Ragged<std::uint32_t> readers_;  // Per variable, 4 * table + its place in the scope.
  Ragged<Patch> patches_;          // Per table and move size.
  size_t radius_;
};

}  // namespace hammingball
