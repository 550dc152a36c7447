#pragma once

#include "hammingball/scores/narrow_tables.hpp"
#include "hammingball/scores/overlaps.hpp"

namespace hammingball {

/// The tables of five or more variables, read in place from the landscape.
class WideTables {
 public:
  using Indices = Array<std::uint32_t>;  // A climber's current index into each table.

  WideTables(const Landscape& landscape, const StopFlag& stop) {
    for_each_table(landscape.terms(), [&](Span<const Variable> scope, const Value* values) {
      if (scope.size() > kNarrowWidth) tables_.push_back({scope, values});
    });
    if (tables_.empty()) return;
    readers_ = Ragged<Reader>::grouped(landscape.num_variables(), stop, [&](auto emit) {
      for (std::uint32_t table = 0; table < size(); ++table) {
        const auto scope = tables_[table].scope;
        for (size_t j = 0; j < scope.size(); ++j) emit(scope[j], Reader{table, 1U << j});
      }
    });
  }

  size_t size() const { return tables_.size(); }

  template <class View>
  void score_singles(View& view, Indices& indices, Value* objectives) const {
    for (size_t t = 0; t < size(); ++t) {
      const Table& table = tables_[t];
      std::uint32_t index = 0;
      for (size_t j = 0; j < table.scope.size(); ++j) {
        index |= (view.steps[table.scope[j]] < 0 ? 1U : 0U) << j;
      }
      indices[t] = index;
      for (size_t i = 0; i < view.d(); ++i) objectives[i] += table.values[index * view.d() + i];
      for (size_t j = 0; j < table.scope.size(); ++j) {
        add<1>(view, table.scope[j], table, index, 1U << j);
      }
    }
  }

  template <class View>
  void score_larger(View& view, const Indices& indices, size_t move_size, Overlaps& overlaps,
                    const StopFlag& stop) const {
    for (size_t t = 0; t < size(); ++t) {
      stop.check();
      for_each_larger(
          tables_[t], {move_size, move_size}, overlaps,
          [&](Move move, std::uint32_t mask) { add<1>(view, move, tables_[t], indices[t], mask); });
    }
  }

  /// Algorithm 1.
  template <class View>
  void update(View& view, Indices& indices, Variable flipped, Sizes larger,
              Overlaps& overlaps) const {
    for (const Reader reader : readers_[flipped]) {
      const Table& table = tables_[reader.table];
      const std::uint32_t from = indices[reader.table];
      const std::uint32_t to = indices[reader.table] = from ^ reader.bit;
      const auto rescore = [&](Move move, std::uint32_t mask) {
        add<-1>(view, move, table, from, mask);
        add<1>(view, move, table, to, mask);
        view.touch(move / kBlockSize);
      };
      for (size_t j = 0; j < table.scope.size(); ++j) rescore(table.scope[j], 1U << j);
      if (!larger.empty()) for_each_larger(table, larger, overlaps, rescore);
    }
  }

 private:
  struct Table {
    Span<const Variable> scope;
    const Value* values;
  };
  struct Reader {
    std::uint32_t table;
    std::uint32_t bit;
  };

  /// Adds or takes away the table's share of the score of a move that flips `mask` in its index.
  template <int kSign, class View>
  static void add(View& view, Move move, const Table& table, size_t index, size_t mask) {
    auto* score = view.at(move);
    const Value* before = table.values + index * view.d();
    const Value* after = table.values + (index ^ mask) * view.d();
    for (size_t i = 0; i < view.d(); ++i) {
      score[i * kBlockSize] =
          static_cast<typename View::Score>(score[i * kBlockSize] + kSign * (after[i] - before[i]));
    }
  }

  template <class Visit>
  static void for_each_larger(const Table& table, Sizes sizes, Overlaps& overlaps, Visit visit) {
    for (size_t j = 0; j < table.scope.size(); ++j) overlaps.add(table.scope[j], sizes, 1U << j);
    overlaps.drain(visit);
  }

  std::vector<Table> tables_;
  Ragged<Reader> readers_;  // Per variable.
};

}  // namespace hammingball
