#pragma once

#include "hammingball/run/borrower.hpp"
#include "hammingball/subsolvers/exchange.hpp"

namespace hammingball {

/// Shares the run's time between the search and the subsolvers, by one allocator.
///
/// A subsolver's prospect sets its floor, and what it gains earns it more. Progress towards a proof
/// counts as gain, if at that pace the proof would be done in time. Its *credit* is its share of
/// the time so far, less what it has had; it gets a task whenever that covers one.
class Scheduler final : public Borrower {
 public:
  /// Those that come first are asked first.
  Scheduler(Context& context, Exchange& exchange, const std::vector<Subsolver*>& subsolvers,
            size_t num_workers);

  Seconds begin_turn(const Pulse& pulse, Seconds next_chance) override;
  void take_turn() override;
  Seconds end_turn() override;
  bool ends_search() const override { return exchange_.proof() || has_given_up(); }
  bool is_promising() const override;

  /// Whether only a proof could end the run, and none is in reach.
  bool has_given_up() const;
  /// Adds a report for each subsolver that has worked.
  void report_to(Findings& findings) const;

 private:
  struct Member {
    Subsolver* subsolver;
    StepReport report;
    Outlook outlook{};
    Seconds waits_until = 0;
    size_t boxes_closed = 0;
  };

  size_t search_arm() const { return members_.size(); }
  bool has_stalled() const;
  void set_floors(bool is_urgent);
  Seconds credit(size_t arm, Seconds now) const;
  bool is_due(size_t arm, Seconds now) const;
  void run_task(size_t arm, Seconds time);
  /// What work is taken to gain in this time while it finds nothing.
  double hope(Seconds time) const;
  /// The share of a proof that its boxes make in this time, or 0 if it would not finish.
  double progress_by_boxes(size_t arm, Seconds time) const;

  Context& context_;
  const Parameters& parameters_;
  Exchange& exchange_;
  bool is_beside_;  // Several workers, which go on during a turn.
  double threads_;  // The time there is to share out, for each second of the clock.
  std::vector<Member> members_;
  Allocator allocator_;  // An arm per member, and then the search.
  Pulse pulse_;          // At the latest chance of a turn.
  Seconds next_chance_ = 0;
  Seconds turn_end_ = 0;
  Seconds turn_time_ = 0;
  std::uint64_t serials_seen_ = 0;
  Seconds last_gain_ = 0;  // On the search's own clock.
};

}  // namespace hammingball
