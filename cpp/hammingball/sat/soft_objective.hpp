#pragma once

#include <map>

#include "hammingball/sat/bounded_sum.hpp"

namespace hammingball {

/// An objective as MaxSAT has it: a ceiling, less the costs of the counters that rise above 0.
///
/// A *core* is a set of costs of which one at least must be paid. Each core lowers the ceiling, and
/// a new counter takes the rest of its costs, as in OLL (Morgado, Dodaro and Marques-Silva, 2014).
/// Doing that for each objective before the search is core boosting (Jabs, Berg and Järvisalo,
/// 2024). It leaves smaller sums to bound, whose totalizers follow the problem's structure.
class SoftObjective {
 public:
  /// No variable may have two costs.
  SoftObjective(Cnf& cnf, Totalizers& totalizers, Value ceiling, Span<const WeightedLiteral> costs,
                double allowance);

  /// No solution has a higher value.
  Value ceiling() const { return ceiling_; }
  /// The next cost of each counter. The value is the ceiling if none of them holds.
  std::vector<WeightedLiteral> next_costs();
  /// The literals must be next costs. Throws std::invalid_argument otherwise.
  void take_core(Span<const SatLiteral> core);

  /// Encodes the sum for these values and those between.
  void prepare(Value lowest, Value highest);
  /// A literal that holds only if the value is at least this.
  SatLiteral at_least(Value value);

 private:
  SatLiteral next_cost(const Counter& counter);
  void add_counter(Counter counter);

  Cnf& cnf_;
  Totalizers& totalizers_;
  double allowance_;  // Of clauses, for the sum.
  Value ceiling_;
  Value floor_;
  std::vector<Counter> counters_;        // Those that are used up have no weight.
  std::map<SatLiteral, size_t> places_;  // Of the counters, by their next costs.
  std::optional<BoundedSum> sum_;
  std::map<Value, SatLiteral> bounds_;
};

}  // namespace hammingball
