#pragma once

#include <functional>

#include "hammingball/archive/archive.hpp"
#include "hammingball/climber/climber.hpp"
#include "hammingball/run/run.hpp"

namespace hammingball {

class Worker;

/// What a search has found.
struct Findings {
  explicit Findings(size_t num_objectives) : archive(num_objectives) {}

  Archive archive;
  double least_violation = std::numeric_limits<double>::infinity();  // Of infeasible solutions.
};

/// Threads that search one neighbourhood and fill one archive.
///
/// The archive changes only at meetings, where all workers wait while their new points are merged
/// in order. In between they read it without locks. In a repeatable run they meet after fixed
/// amounts of effort, so that the result does not depend on how the threads were scheduled.
class Team {
 public:
  struct Options {
    size_t size;
    Pivot pivot;
    std::uint64_t seed;
  };

  Team(std::shared_ptr<const Neighbourhood> neighbourhood, Options options, Run& run,
       Findings& findings);

  /// Runs `search` on every worker, until it returns or a limit stops it. True if all returned.
  bool work(const std::function<void(Worker&)>& search);

 private:
  friend class Worker;

  void run_worker(size_t index, std::uint64_t quota, const std::function<void(Worker&)>& search);
  /// Returns the run's beat at the end of the meeting.
  std::uint32_t meet();
  void leave(double least_violation, bool finished);
  void hold_meeting();

  std::shared_ptr<const Neighbourhood> neighbourhood_;
  Options options_;
  Run& run_;
  Findings& findings_;
  std::vector<double> reference_;
  std::vector<Archive> news_;  // Per worker, its points since the last meeting.

  std::mutex mutex_;  // Guards everything below.
  std::condition_variable adjourned_;
  size_t present_ = 0;
  size_t waiting_ = 0;
  size_t finished_ = 0;
  std::uint64_t meetings_ = 0;
  std::uint32_t beat_ = 0;
  std::exception_ptr failure_;
};

}  // namespace hammingball
