#pragma once

#include <atomic>

#include "hammingball/lanes/lane_plan.hpp"
#include "hammingball/lanes/lane_set.hpp"
#include "hammingball/support/instruction_set.hpp"

namespace hammingball {

/// Lanes that run the code of a plan.
class Lanes final : public LaneSet {
 public:
  /// All lanes start at zeros, without weights. The plan must outlive them.
  explicit Lanes(const LanePlan& plan, HubBoost hub_boost = {}, bool vectors = use_vectors());

  void set_weight(unsigned lane, size_t objective, double weight) override;
  void set_solution(unsigned lane, const Bits& solution) override;
  Bits solution(unsigned lane) const override;
  void copy(unsigned from, unsigned to) override;
  void take_solutions(const Lanes& other) { words_ = other.words_; }
  /// The words of one piece's variables, in the order of their visits, as threads pass them on.
  void write_piece(size_t index, std::atomic<LaneWord>* post) const;
  void read_piece(size_t index, const std::atomic<LaneWord>* post);
  const LanePlan& plan() const { return plan_; }

  std::uint64_t pass(double heat, Random& random, const Meter& meter) override;
  /// One piece of that.
  std::uint64_t run_piece(size_t index, double heat, Random& random);
  /// Less its value at all zeros.
  PerLane measure(size_t objective, const Meter& meter) override;

 private:
  void round_weights();
  void start_pass(Array<LaneWord>& words) const;
  Array<LaneWord> words_of_zeros() const;

  const LanePlan& plan_;
  HubBoost hub_boost_;
  bool vectors_;
  Array<LaneWord> words_;
  std::vector<PerLane> weights_;         // Per objective, on its spread.
  Array<std::int16_t> rounded_weights_;  // By slot, and over the longest lane's length.
  double longest_ = 0;                   // 0 while the rounded weights are out of date.
};

}  // namespace hammingball
