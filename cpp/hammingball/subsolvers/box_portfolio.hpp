#pragma once

#include "hammingball/schedule/allocator.hpp"
#include "hammingball/schedule/proof_forecast.hpp"
#include "hammingball/subsolvers/exchange.hpp"

namespace hammingball {

/// The subsolvers that settle boxes. They work on one proof, so they have one share of the run.
///
/// This divides that share by an allocator, with each box that is settled as a gain, and judges
/// whether the proof is in reach. Its methods are numbered like all subsolvers.
class BoxPortfolio {
 public:
  struct Task {
    Seconds time;
    Seconds on_region;  // Of that time, on splitting boxes.
    size_t closed;
    bool has_found_points;
    bool has_progressed;  // By its own account.
  };

  BoxPortfolio(size_t num_subsolvers, const Exchange& exchange)
      : exchange_(exchange),
        allocator_(num_subsolvers, exchange.parameters()),
        is_retired_(num_subsolvers) {}

  /// For a subsolver that is finished, or that settles no boxes.
  void retire(size_t method);
  /// Its share of the time so far, less what it has had.
  Seconds owed(size_t method) const {
    return allocator_.share(method) * spent_ - allocator_.spent(method);
  }
  /// Returns the share of a proof that the task has made, or 0 if none is in reach.
  double record(size_t method, const Task& task, bool has_stalled);

  bool is_in_reach() const { return length_ < 1; }
  /// Whether this share of the time would finish the proof.
  bool is_within(double share) const { return length_ < share; }

 private:
  double odds(bool has_progressed, bool has_stalled) const;

  const Exchange& exchange_;
  Allocator allocator_;
  std::vector<bool> is_retired_;
  ProofForecast forecast_;
  Seconds spent_ = 0;
  double length_ = kInfinity;  // Of the proof as foreseen, over the time that may go to it.
};

}  // namespace hammingball
