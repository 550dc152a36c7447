#pragma once

#include <deque>
#include <functional>

#include "hammingball/climber/climber.hpp"
#include "hammingball/landscape/cone.hpp"
#include "hammingball/run/chores.hpp"
#include "hammingball/run/findings.hpp"
#include "hammingball/run/loan.hpp"

namespace hammingball {

class Worker;

/// Threads that search one neighbourhood and fill one archive.
///
/// The archive changes only at synchronisation points, where all workers wait while their new
/// points are merged in order. In between they read it without locks. In a repeatable run those
/// come after fixed numbers of ticks, so that the result does not depend on the system's scheduler.
///
/// While a thread is lent out, the workers take turns to rest from one such point to the next.
class Team {
 public:
  struct Options {
    size_t size;
    Pivot pivot;
    std::uint64_t seed;
    bool ends_at_ideal = false;  // Whether a point that nothing can beat stops the whole run.
    bool ends_at_stall = false;
    Borrower* borrower = nullptr;
    bool aside =
        false;  // It serves a borrower: the run's moves and history are none of its affair.
  };

  Team(std::shared_ptr<const Neighbourhood> neighbourhood, Options options, Run& run,
       Findings& findings);

  /// Keeps its workers to these directions.
  Team& within(Cone cone) {
    cone_ = std::move(cone);
    return *this;
  }
  /// Runs `search` on every worker, until it returns or a limit stops it. True if all returned.
  /// `own` limits this work alone: by a time on the run's clock, and by a number of moves.
  bool work(const std::function<void(Worker&)>& search, const Limits& own = {});

 private:
  friend class Worker;

  static constexpr size_t kNobody = std::numeric_limits<size_t>::max();

  /// What a worker learns at a synchronisation point.
  struct Release {
    std::uint32_t beat;
    Seconds lent;  // Its part of the time that the borrower has taken since it last heard.
    bool is_over;
  };
  struct Member {
    Pulse pulse;
    Seconds lent = 0;
    bool present = true;
  };

  void run_worker(size_t index, std::uint64_t quota, const std::function<void(Worker&)>& search);
  Release arrive(size_t index, const Pulse& pulse);
  void leave(size_t index, bool finished);
  void synchronise(std::unique_lock<std::mutex>& lock);
  void merge_news(std::unique_lock<std::mutex>& lock);
  void settle_loan();
  void end_if_done();

  std::shared_ptr<const Neighbourhood> neighbourhood_;
  Options options_;
  Run& run_;
  Findings& findings_;
  Cone cone_;
  double deadline_ = 0;
  std::vector<ClosestMiss> closest_misses_;      // Per worker.
  std::vector<std::deque<StepReport>> reports_;  // Per worker.
  std::vector<Archive> news_;  // Per worker, its points since the last synchronisation point.

  std::mutex mutex_;  // Guards everything below.
  std::condition_variable released_;
  Chores chores_;
  std::vector<Member> members_;
  Loan loan_;
  size_t resting_ = kNobody;
  std::uint64_t serials_seen_ = 0;
  Seconds last_gain_ = 0;
  size_t present_ = 0;
  size_t waiting_ = 0;
  size_t finished_ = 0;
  std::uint64_t synchronisations_ = 0;
  double serial_seconds_ = 0;  // Of the synchronisation points, while all but one worker wait.
  std::uint32_t beat_ = 0;
  std::exception_ptr failure_;
};

}  // namespace hammingball
