#pragma once

#include "hammingball/run/worker.hpp"

namespace hammingball {

/// Chooses where a search step starts, and in which direction.
class Departures {
 public:
  explicit Departures(Worker& worker);

  /// Puts the climber on a random point of the archive, with weights that face outwards there.
  /// While the archive is empty it stays where it is, and the result is false.
  /// `scouting` is the chance of a direction drawn at random instead, which widens the front.
  bool depart(double scouting = 0.2);

  /// The mean size of the weighted scores that are not zero, at the last departure.
  double typical_gain() const { return typical_gain_; }
  std::uint64_t count() const { return count_; }

 private:
  Slot scout();
  Slot revisit();
  void measure_front();
  void measure_gains();

  Worker& worker_;
  Weights weights_;
  std::vector<double> direction_;
  std::vector<double> ideal_;
  std::vector<double> nadir_;
  std::uint64_t serials_when_measured_ = 0;
  std::uint64_t next_serial_ = 0;
  double typical_gain_ = 1;
  std::uint64_t count_ = 0;
};

}  // namespace hammingball
