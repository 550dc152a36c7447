#pragma once

#include <array>
#include <atomic>
#include <functional>

#include "hammingball/lanes/lane_plan.hpp"

namespace hammingball {

/// Solutions that are annealed side by side, each with weights of its own.
///
/// All numbers here are rounded. Lanes only propose solutions, for the climber to finish and score.
class Lanes {
 public:
  using PerLane = std::array<double, kNumLanes>;
  /// Told the size of each piece of code that has run. It may throw.
  using Meter = std::function<void(size_t cells)>;

  /// All lanes start at zeros, without weights. The plan must outlive them.
  explicit Lanes(const LanePlan& plan);

  /// The weights apply to the values of the objectives, and are divided by a temperature.
  void set_weight(unsigned lane, size_t objective, double weight);
  void set_solution(unsigned lane, const Bits& solution);
  Bits solution(unsigned lane) const;
  void copy(unsigned from, unsigned to);
  void take_solutions(const Lanes& other) { words_ = other.words_; }
  /// The words of one piece's variables, in the order of their visits, as threads pass them on.
  void write_piece(size_t index, std::atomic<LaneWord>* post) const;
  void read_piece(size_t index, const std::atomic<LaneWord>* post);
  const LanePlan& plan() const { return plan_; }

  /// Offers each variable a flip in every lane, by the Metropolis rule at `heat` times the lanes'
  /// temperatures, but at no more than half of the variable's largest field. Returns the number
  /// of flips made.
  std::uint64_t pass(double heat, Random& random, const Meter& meter);
  /// One piece of that.
  std::uint64_t run_piece(size_t index, double heat, Random& random);
  /// An objective's value in each lane, less its value at all zeros. It costs about a pass.
  PerLane measure(size_t objective, const Meter& meter);

 private:
  void round_weights();
  void start_pass(Array<LaneWord>& words) const;
  Array<LaneWord> words_of_zeros() const;

  const LanePlan& plan_;
  bool avx2_;
  Array<LaneWord> words_;
  std::vector<PerLane> weights_;         // Per objective, on its spread.
  Array<std::int16_t> rounded_weights_;  // By slot, and over the longest lane's length.
  double longest_ = 0;                   // 0 while the rounded weights are out of date.
};

}  // namespace hammingball
