#pragma once

#include "hammingball/moves/connected_moves.hpp"

namespace hammingball {

enum class Pivot : std::uint8_t { kRandom, kRecent };

// Two ways to keep moves in numbered buckets, with one interface. A move is in at most one bucket.

/// Intrusive doubly linked lists. Picking the head keeps the work where the last move left it.
class RecentFirst {
 public:
  RecentFirst() = default;
  RecentFirst(size_t num_moves, size_t num_buckets)
      : first_head_(static_cast<Move>(num_moves)), links_(num_moves + num_buckets) {
    for (Move head = first_head_; head < links_.size(); ++head) links_[head] = {head, head};
  }

  bool empty(size_t bucket) const { return links_[head(bucket)].next == head(bucket); }
  Move pick(size_t bucket, Random& /*random*/) const { return links_[head(bucket)].next; }

  void insert(size_t bucket, Move move) {
    const Move next = links_[head(bucket)].next;
    links_[move] = {head(bucket), next};
    links_[next].previous = links_[head(bucket)].next = move;
  }
  void remove(size_t /*bucket*/, Move move) {
    const Link link = links_[move];
    links_[link.previous].next = link.next;
    links_[link.next].previous = link.previous;
  }

  template <class Visit>
  void drain(size_t bucket, Visit visit) {
    const Move end = head(bucket);
    for (Move move = links_[end].next; move != end; move = links_[move].next) visit(move);
    links_[end] = {end, end};
  }

 private:
  struct Link {
    Move previous;
    Move next;
  };

  Move head(size_t bucket) const { return first_head_ + static_cast<Move>(bucket); }

  Move first_head_ = 0;
  Array<Link> links_;  // One per move, then one per bucket that closes its ring.
};

/// Dense arrays, which unlike lists can be sampled uniformly in constant time.
class UniformRandom {
 public:
  UniformRandom() = default;
  UniformRandom(size_t num_moves, const std::vector<size_t>& capacities) : places_(num_moves) {
    std::uint32_t place = 0;
    for (const size_t capacity : capacities) {
      ranges_.push_back({place, place});
      place += static_cast<std::uint32_t>(capacity);
    }
    members_.resize(place);
  }

  bool empty(size_t bucket) const { return ranges_[bucket].first == ranges_[bucket].end; }
  Move pick(size_t bucket, Random& random) const {
    const Range range = ranges_[bucket];
    return members_[range.first + random.below(range.end - range.first)];
  }

  void insert(size_t bucket, Move move) {
    const std::uint32_t place = ranges_[bucket].end++;
    members_[place] = move;
    places_[move] = place;
  }
  void remove(size_t bucket, Move move) {
    const Move last = members_[--ranges_[bucket].end];
    const std::uint32_t place = places_[move];
    members_[place] = last;
    places_[last] = place;
  }

  template <class Visit>
  void drain(size_t bucket, Visit visit) {
    for (Range& range = ranges_[bucket]; range.end > range.first;) visit(members_[--range.end]);
  }

 private:
  struct Range {
    std::uint32_t first;
    std::uint32_t end;
  };

  std::vector<Range> ranges_;  // The part of members_ that each bucket fills.
  Array<Move> members_;
  Array<std::uint32_t> places_;  // Where each move stands in members_.
};

}  // namespace hammingball
