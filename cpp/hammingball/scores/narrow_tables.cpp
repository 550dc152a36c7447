#include "hammingball/scores/narrow_tables.hpp"

#include <utility>

namespace hammingball {

template <class Score>
NarrowTables<Score>::NarrowTables(const Landscape& landscape, const ConnectedMoves& moves,
                                  const StopFlag& stop)
    : floors_(landscape.num_objectives()), radius_(moves.radius()) {
  const auto& all_scopes = landscape.terms().scopes;
  size_t count = 0;
  for (size_t i = 0; i < all_scopes.size(); ++i) count += is_narrow(all_scopes[i]) ? 1 : 0;
  if (count == 0) return;
  scopes_.reserve(count);
  values_ = zeroed<Score>(count * floors_.size() * kNarrowEntries, stop);
  for_each_table(landscape.terms(), [&](Span<const Variable> scope, const Value* table) {
    stop.check();
    if (is_narrow(scope)) add_table(scope, table);
  });
  readers_ = Ragged<std::uint32_t>::grouped(landscape.num_variables(), stop, [&](auto emit) {
    for (size_t table = 0; table < size(); ++table) {
      for (size_t j = 0; j < width_of(table); ++j) {
        emit(scopes_[table][j], static_cast<std::uint32_t>(kNarrowWidth * table + j));
      }
    }
  });
  build_patches(moves, stop);
}

template <class Score>
void NarrowTables<Score>::add_table(Span<const Variable> scope, const Value* table) {
  const size_t d = floors_.size();
  const size_t last = (size_t{1} << scope.size()) - 1;
  Score* const values = &values_[size() * d * kNarrowEntries];
  scopes_.push_back({scope[0], scope[1], scope[2], scope[3 % scope.size()]});
  for (size_t i = 0; i < d; ++i) {
    Value floor = table[i];
    for (size_t entry = 1; entry <= last; ++entry) floor = std::min(floor, table[entry * d + i]);
    floors_[i] += floor;
    std::array<Score, kNarrowEntries> row;
    for (size_t entry = 0; entry < kNarrowEntries; ++entry) {
      row[entry] = static_cast<Score>(table[(entry & last) * d + i] - floor);
    }
    std::copy(row.begin(), row.end(), values + i * kNarrowEntries);
  }
}

template <class Score>
void NarrowTables<Score>::build_patches(const ConnectedMoves& moves, const StopFlag& stop) {
  std::vector<std::uint32_t> masks(radius_ > 1 ? size() : 0);
  std::vector<size_t> met;
  const auto overlay = [&](Move move, size_t move_size) {
    for (const Variable variable : moves.variables(move, move_size)) {
      for (const std::uint32_t reader : readers_[variable]) {
        std::uint32_t& mask = masks[reader / kNarrowWidth];
        if (mask == 0) met.push_back(reader / kNarrowWidth);
        mask |= 1U << (Patch::shift(move % kBlockSize) + reader % kNarrowWidth);
      }
    }
  };
  patches_ = Ragged<Patch>::grouped(size() * radius_, stop, [&](auto emit) {
    // A table's own scope gives its single flips, without a visit to all of memory.
    for (size_t table = 0; table < size(); ++table) {
      std::array<Patch, kNarrowWidth> own{};
      Patch* end = own.data();
      for (unsigned j = 0; j < width_of(table); ++j) {
        const Variable variable = scopes_[table][j];
        Patch* patch = own.data();
        for (end->block = variable / kBlockSize; patch->block != end->block;) ++patch;
        patch->masks |= 1U << (Patch::shift(variable % kBlockSize) + j);
        end += patch == end ? 1 : 0;
      }
      std::for_each(own.data(), end, [&](Patch patch) { emit(patch_row(table, 1), patch); });
    }
    for (size_t move_size = 2; move_size <= moves.radius(); ++move_size) {
      for (Block block = moves.first_block(move_size); block < moves.end_block(move_size);
           ++block) {
        const Move end = std::min((block + 1) * kBlockSize, moves.end_move(move_size));
        for (Move move = block * kBlockSize; move < end; ++move) overlay(move, move_size);
        for (const size_t table : met) {
          emit(patch_row(table, move_size), Patch{block, std::exchange(masks[table], 0)});
        }
        met.clear();
      }
    }
  });
}

template class NarrowTables<std::int16_t>;
template class NarrowTables<std::int32_t>;
template class NarrowTables<std::int64_t>;

}  // namespace hammingball
