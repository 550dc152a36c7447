#include "hammingball/scores/buckets.hpp"

namespace hammingball {

Buckets::Buckets(const ConnectedMoves& moves, Pivot pivot, const StopFlag& stop)
    : pivot_(pivot), touched_(moves.num_blocks() + 1) {
  std::vector<size_t> capacities;
  states_.reserve(moves.num_blocks());
  for (std::uint32_t size = 1; size <= moves.radius(); ++size) {
    states_.resize(moves.end_block(size), size << 16U | kUntouched);
    capacities.resize(capacities.size() + 2, moves.end_move(size) - moves.first_move(size));
  }
  const size_t num_moves = moves.num_blocks() * kBlockSize;
  if (pivot == Pivot::kRandom) uniform_ = UniformRandom(num_moves, capacities, stop);
  if (pivot == Pivot::kRecent) recent_ = RecentFirst(num_moves, capacities.size(), stop);
  if (pivot == Pivot::kBest) best_ = BestFirst(num_moves, capacities.size(), stop);
}

void Buckets::close(MoveClass kind) {
  const auto forget = [&](Move move) { states_[move / kBlockSize] &= ~lane_bit(kind, move); };
  for (size_t& size = num_open_[static_cast<size_t>(kind)]; size > 0; --size) {
    if (pivot_ == Pivot::kRandom) uniform_.drain(bucket(kind, size), forget);
    if (pivot_ == Pivot::kRecent) recent_.drain(bucket(kind, size), forget);
    if (pivot_ == Pivot::kBest) best_.drain(bucket(kind, size), forget);
  }
}

}  // namespace hammingball
