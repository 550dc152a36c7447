#pragma once

#include "hammingball/run/reach.hpp"
#include "hammingball/run/team.hpp"

namespace hammingball {

/// One thread's climber, with its access to the archive and to the limits.
///
/// Whatever counts a move or spends effort may throw Stopped, or attend a meeting that renumbers
/// the archive's slots. Search steps therefore need no exit paths, and must not hold on to a slot.
class Worker {
 public:
  /// Effort stands in for time in a repeatable run. Looking at one score costs 1.
  static constexpr std::uint64_t kMoveEffort = 16;
  static constexpr std::uint64_t kQueryEffort = 4;

  Worker(Team& team, size_t index, std::uint64_t quota);

  size_t index() const { return index_; }
  size_t team_size() const { return team_.options_.size; }
  Climber& climber() { return climber_; }
  Random& random() { return climber_.random(); }
  const Landscape& landscape() const { return landscape_; }
  const Archive& archive() const { return team_.findings_.archive; }

  /// Puts the climber on a random solution.
  void start();

  void moved(std::uint64_t count = 1) {
    moves_ += count;
    spend(count * kMoveEffort);
  }
  void spend(std::uint64_t effort) {
    effort_ += effort;
    if (moves_ >= quota_ || effort_ >= next_meeting_ || run_.beat() != beat_) check_in();
  }
  /// Uses up one move of the limit without counting it as made.
  void forfeit_move() {
    quota_ -= 1;
    spend(kMoveEffort);
  }
  std::uint64_t moves() const { return moves_; }
  std::uint64_t moves_left() const { return quota_ - moves_; }

  void flip(Variable variable) {
    climber_.flip(variable);
    moved();
  }
  void climb() { climber_.climb(*this); }
  /// Reports only the end of the climb.
  void climb_quietly();
  void go_to(const Bits& solution);
  void go_to_slot(Slot slot);
  /// A living one. The archive must not be empty.
  Slot random_slot();

  /// Offers the climber's solution to the archive, if it is feasible.
  void report() {
    if (climber_.feasible()) {
      offer(climber_.objectives().data(), climber_.trail());
    } else if (archive().size() == 0 && own_archive_.size() == 0) {
      team_.closest_misses_[index_].offer(climber_.slacks().violation(), climber_.trail());
    }
  }
  void offer(const Value* values, Trail& trail) {
    if (covered(values)) return;
    effort_ += 4 * kMoveEffort;
    if (!own_archive_.add_uncovered(point_.data(), &trail)) return;
    ++kept_;
    if (reach_) reach_->add(values);
  }
  bool covered(const Value* values) { return covered(values, hint_); }
  /// For a caller that knows better which earlier query this one resembles.
  bool covered(const Value* values, Slot& hint) {
    effort_ += kQueryEffort;
    landscape_.to_point(values, point_.data());
    return archive().front().covers(point_.data(), hint) ||
           (team_size() > 1 && own_archive_.covers(point_.data()));
  }
  /// How many of its offers were kept.
  std::uint64_t kept() const { return kept_; }
  void measure_reach() { reach_.emplace(landscape_, random()); }
  double reach() const { return reach_ ? reach_->gain() : 0; }

  /// The clock by which steps share out the run: seconds, or effort in a repeatable run.
  double now() const { return run_.repeatable() ? static_cast<double>(effort_) : run_.seconds(); }
  double time_left() const;

  void publish_moves();

 private:
  void check_in();

  Team& team_;
  Run& run_;
  const Landscape& landscape_;
  size_t index_;
  Climber climber_;
  Archive& own_archive_;  // Alone, a worker writes straight to the team's archive.
  std::vector<double> point_;
  Bits scratch_;
  std::optional<Reach> reach_;
  Slot hint_ = 0;

  std::uint64_t quota_;
  std::uint64_t moves_ = 0;
  std::uint64_t published_moves_ = 0;
  std::uint64_t effort_ = 0;
  std::uint64_t next_meeting_;
  std::uint64_t kept_ = 0;
  std::uint32_t beat_ = 0;
};

}  // namespace hammingball
