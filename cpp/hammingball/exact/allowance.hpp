#pragma once

#include <limits>

#include "hammingball/run/run.hpp"

namespace hammingball {

/// An exact method has used up its allowance, or foresees that it will.
class GaveUp : public std::exception {};

/// The part of a run that an exact method may use. Work is counted in steps, each about as costly
/// as a move. A repeatable run is judged by those, and any other by the clock.
class Allowance {
 public:
  /// All of the run, without forecasts: the method goes on until a limit stops it.
  explicit Allowance(const Run& run)
      : run_(run),
        max_steps_(run.repeatable() ? static_cast<double>(*run.limits().moves) : kNone) {}

  /// A share of the run's limits, from now on.
  Allowance(const Run& run, double share) : Allowance(run) {
    forecasts_ = true;
    max_steps_ *= share;
    // A run without limits must still get past its attempts at a proof.
    deadline_ =
        run.seconds() + share * run.limits().seconds.value_or(run.repeatable() ? kNone : 60);
  }

  void spend(double steps) {
    steps_ += steps;
    if (steps_ < next_check_) return;
    next_check_ = std::min(steps_ + 1024, max_steps_);
    run_.stop_flag().check();
    if (steps_ > max_steps_ || run_.seconds() > deadline_) throw GaveUp{};
  }

  /// Whether so many more steps might fit, on a fast machine.
  bool admits(double steps) const {
    constexpr double kSecondsPerStep = 40e-9;
    if (!forecasts_) return true;
    return run_.repeatable() ? steps_ + steps <= max_steps_
                             : run_.seconds() + steps * kSecondsPerStep <= deadline_;
  }
  void expect(double steps) const {
    if (!admits(steps)) throw GaveUp{};
  }

  double steps() const { return std::min(steps_, max_steps_); }
  double deadline() const { return deadline_; }
  const StopFlag& stop_flag() const { return run_.stop_flag(); }

 private:
  static constexpr double kNone = std::numeric_limits<double>::infinity();

  const Run& run_;
  double max_steps_;
  double deadline_ = kNone;
  bool forecasts_ = false;
  double steps_ = 0;
  double next_check_ = 0;
};

}  // namespace hammingball
