#pragma once

#include <algorithm>
#include <limits>

#include "hammingball/run/run.hpp"

namespace hammingball {

/// An exact method has used up its allowance, or foresees that it will.
class GaveUp : public std::exception {};

/// The part of a run that an exact method may use. Work is counted in steps, each about as costly
/// as a move. A repeatable run is judged by those, and any other by the clock.
class Allowance {
 public:
  /// So many entries of a table can be read or written in one step.
  static constexpr double kEntriesPerStep = 48;

  /// A share of the run's limits, from now on. The method gives up as soon as it foresees failure.
  static Allowance share_of(const Run& run, double share) {
    // A run without limits must still get past its attempts at a proof.
    const double seconds = run.limits().seconds.value_or(run.repeatable() ? kNone : 60);
    return {run, share * move_limit(run), run.seconds() + share * seconds, true};
  }

  /// Until this share of the run's limits is gone, however hopeless it looks.
  static Allowance until(const Run& run, double share) {
    const double moves = share * move_limit(run) - static_cast<double>(run.moves());
    return {run, std::max(moves, 0.0), share * run.limits().seconds.value_or(kNone), false};
  }

  void spend(double steps) {
    steps_ += steps;
    if (steps_ < next_check_) return;
    next_check_ = std::min(steps_ + 1024, max_steps_);
    run_.stop_flag().check();
    if (steps_ > max_steps_ || run_.seconds() > deadline_) throw GaveUp{};
  }
  void spend_on_entries(size_t count) { spend(static_cast<double>(count) / kEntriesPerStep); }

  /// Calls visit(first, end) on pieces of a table: one pass over a large one could overrun a limit.
  template <class Visit>
  void in_pieces(size_t count, Visit visit) {
    constexpr size_t kPiece = size_t{1} << 16U;
    for (size_t first = 0; first < count; first += kPiece) {
      const size_t end = std::min(first + kPiece, count);
      visit(first, end);
      spend_on_entries(end - first);
    }
  }
  template <class T>
  void fill_with_zeros(std::vector<T>& table, size_t count) {
    table.clear();
    table.reserve(count);
    in_pieces(count, [&](size_t /*first*/, size_t end) { table.resize(end); });
  }

  /// Gives up unless so many more steps might fit, on a fast machine.
  void expect(double steps) const {
    constexpr double kSecondsPerStep = 40e-9;
    const bool fits = run_.repeatable() ? steps_ + steps <= max_steps_
                                        : run_.seconds() + steps * kSecondsPerStep <= deadline_;
    if (forecasts_ && !fits) throw GaveUp{};
  }

  double steps() const { return std::min(steps_, max_steps_); }
  double max_steps() const { return max_steps_; }
  double deadline() const { return deadline_; }
  const StopFlag& stop_flag() const { return run_.stop_flag(); }

 private:
  static constexpr double kNone = std::numeric_limits<double>::infinity();

  Allowance(const Run& run, double max_steps, double deadline, bool forecasts)
      : run_(run), max_steps_(max_steps), deadline_(deadline), forecasts_(forecasts) {}

  static double move_limit(const Run& run) {
    return run.repeatable() ? static_cast<double>(*run.limits().moves) : kNone;
  }

  const Run& run_;
  double max_steps_;
  double deadline_;
  bool forecasts_;
  double steps_ = 0;
  double next_check_ = 0;
};

}  // namespace hammingball
