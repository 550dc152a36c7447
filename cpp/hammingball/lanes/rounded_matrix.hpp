#pragma once

#include "hammingball/scores/scores.hpp"

namespace hammingball {

/// One solution of a dense quadratic landscape, annealed on one weighted sum in bytes.
///
/// A dense flip waits for a row of the matrix to come from memory. Here the objectives share one
/// row, which is rounded when its variable first flips. The fields start from the true scores, so
/// their error grows only with the distance from the start. Like lanes, it only proposes.
class RoundedMatrix {
 public:
  /// The plan must have `largest_pairs`, and outlive it.
  RoundedMatrix(const ScorePlan& plan, size_t num_variables, const StopFlag& stop);

  /// Roughly how far a field may stray, in units of the rough weighted sum.
  double error(const Weights& weights) const;

  /// gain(variable) is what a flip adds to the rough weighted sum.
  template <class Gain>
  void load(const Bits& solution, const Weights& weights, Gain gain) {
    set_weights(weights);
    for (Variable variable = 0; variable < solution.size(); ++variable)
      set_variable(variable, solution[variable], gain(variable));
  }
  Bits solution() const;

  /// Offers flips by the Metropolis rule, and returns how many it made. The pass begins
  /// and ends at multiples of 256, or at the last variable.
  size_t offer(MetropolisPass pass, size_t most_flips, Random& random);

 private:
  struct Flip {
    const std::int8_t* entries;
    std::int16_t step;
  };

  double unit_for(const Weights& weights) const;
  void set_weights(const Weights& weights);
  void set_variable(Variable variable, bool value, double gain);
  const std::int8_t* row(Variable variable);
  size_t offer_window(Variable first, float temperature, size_t most_flips, Random& random);
  void add_rows(Span<const Flip> flips);

  const ScorePlan& plan_;
  bool vectors_;
  size_t num_variables_;
  size_t row_length_;
  std::vector<Value> largest_pairs_;
  double unit_ = 0;             // Of the entries and fields.
  std::vector<float> weights_;  // Over that unit.
  Array<std::int8_t> rows_;
  Bits rounded_;  // The rows that are ready for these weights.
  Array<float> sums_;
  Array<std::int32_t> fields_;  // What each variable gains by going from 0 to 1.
  Array<std::int32_t> steps_;   // 1 while a variable is 0, else -1.
};

}  // namespace hammingball
