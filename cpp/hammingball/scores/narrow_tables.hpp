#pragma once

#include <array>

#include "hammingball/scores/sheet.hpp"

namespace hammingball {

inline constexpr size_t kNarrowWidth = 4;
inline constexpr size_t kNarrowEntries = 16;

inline bool is_narrow(Span<const Variable> scope) {
  return scope.size() > 2 && scope.size() <= kNarrowWidth;
}

/// How one block of moves overlaps one table: four bits per lane, which the move flips in the
/// table's index.
struct Patch {
  Block block;
  std::uint32_t masks;
};

/// The tables of three or four variables. Sixteen entries fit in registers, so Algorithm 1 updates
/// a whole block of moves with one lookup per objective.
template <class Score>
class NarrowTables {
 public:
  using Indices = Array<std::uint16_t>;  // A climber's current index into each table.

  NarrowTables(const Landscape& landscape, const ConnectedMoves& moves, const StopFlag& stop);

  size_t size() const { return scopes_.size(); }

  template <class Sheet>
  void score_singles(Sheet& sheet, Indices& indices, Value* objectives) const {
    const size_t d = sheet.d();
    for (size_t table = 0; table < size(); ++table) {
      const Scope scope = scopes_[table];
      const Score* values = values_of(table, d);
      unsigned index = 0;
      for (unsigned j = 0; j < kNarrowWidth; ++j)
        index |= (sheet.steps[scope[j]] < 0 ? 1U : 0U) << j;
      indices[table] = static_cast<std::uint16_t>(index);
      for (size_t i = 0; i < d; ++i, values += kNarrowEntries) {
        const Score current = values[index];
        objectives[i] += current;
        for (unsigned j = 0; j < kNarrowWidth; ++j) {
          Score& score = sheet.at(scope[j])[i * kLanes];
          score = static_cast<Score>(score + values[index ^ (1U << j)] - current);
        }
      }
    }
    for (size_t i = 0; i < d; ++i) objectives[i] += floors_[i];
  }

  template <class Isa, class Sheet>
  void score_larger(Sheet& sheet, const Indices& indices, size_t move_size,
                    const StopFlag& stop) const {
    for (size_t table = 0; table < size(); ++table) {
      stop.check();
      Isa::template apply_patches<false>(sheet, values_of(table, sheet.d()), 0, indices[table],
                                         patches(table, {move_size, move_size}));
    }
  }

  /// Algorithm 1. Leaves marking the blocks of the single flips to the caller.
  template <class Isa, class Sheet>
  void update(Sheet& sheet, Indices& indices, Variable flipped, Sizes larger) const {
    for (const std::uint32_t reader : readers_[flipped]) {
      const size_t table = reader / kNarrowWidth;
      const unsigned from = indices[table];
      const unsigned to = from ^ (1U << (reader % kNarrowWidth));
      indices[table] = static_cast<std::uint16_t>(to);
      const Score* values = values_of(table, sheet.d());
      update_singles(sheet, scopes_[table], values, from, to);
      if (!larger.empty()) {
        Isa::template apply_patches<true>(sheet, values, from, to, patches(table, larger));
      }
    }
  }

  template <class Visit>
  void for_each_partner(Variable variable, Visit visit) const {
    for (const std::uint32_t reader : readers_[variable]) {
      for (const Variable other : scopes_[reader / kNarrowWidth]) visit(other);
    }
  }

 private:
  // A scope of three repeats its first variable, on which its table then does not depend.
  using Scope = std::array<Variable, kNarrowWidth>;

  const Score* values_of(size_t table, size_t d) const {
    return &values_[table * d * kNarrowEntries];
  }
  size_t patch_row(size_t table, size_t size) const { return table * larger_sizes_ + size - 2; }
  Span<const Patch> patches(size_t table, Sizes sizes) const {
    return patches_.rows(patch_row(table, sizes.first), patch_row(table, sizes.last) + 1);
  }

  template <class Sheet>
  static void update_singles(Sheet& sheet, Scope scope, const Score* values, unsigned from,
                             unsigned to) {
    for (size_t i = 0; i < sheet.d(); ++i, values += kNarrowEntries) {
      const auto own_change = values[to] - values[from];
      for (unsigned j = 0; j < kNarrowWidth; ++j) {
        const auto change = values[to ^ (1U << j)] - values[from ^ (1U << j)] - own_change;
        Score& score = sheet.at(scope[j])[i * kLanes];
        score = static_cast<Score>(score + change);
      }
    }
  }

  void add_table(Span<const Variable> scope, const Value* table);
  void build_patches(const ConnectedMoves& moves, const StopFlag& stop);

  Array<Scope> scopes_;
  Array<Score> values_;            // Per table and objective, 16 entries less their smallest.
  std::vector<Value> floors_;      // Per objective, the sum of those smallest entries.
  Ragged<std::uint32_t> readers_;  // Per variable, 4 * table + its place in the scope.
  Ragged<Patch> patches_;          // Per table and move size from 2.
  size_t larger_sizes_;
};

}  // namespace hammingball
