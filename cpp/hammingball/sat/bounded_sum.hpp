#pragma once

#include "hammingball/sat/adder.hpp"
#include "hammingball/sat/totalizers.hpp"

namespace hammingball {

/// weight * max(node - skipped, 0), for a totalizer's node that counts in ones.
struct Counter {
  Totalizers::Node node;
  Value weight;
  Value skipped = 0;
};

/// A sum of counters, encoded for the bounds from `low` to `high`, which must be at least 0 and
/// less than its largest value. It takes totalizers if they fit the allowance of clauses, and
/// otherwise an adder.
class BoundedSum {
 public:
  enum class Encoding : std::uint8_t { kTree, kChain, kAdder };

  BoundedSum(Cnf& cnf, Totalizers& totalizers, std::vector<Counter> counters, Value low, Value high,
             double allowance);

  Value low() const { return low_; }
  Value high() const { return high_; }
  Encoding encoding() const { return encoding_; }
  /// A literal that holds only if the sum is at most the bound.
  SatLiteral at_most(Value bound);

 private:
  using Node = Totalizers::Node;
  /// The sum of two nodes. It needs no list of values, since each bound gets its own clauses.
  struct Root {
    Node left;
    Node right;
  };

  std::optional<std::vector<Node>> sums_by_weight(Span<const Counter> counters, double& allowance);
  std::optional<Root> as_tree(Span<const Node> nodes, double& allowance);
  std::optional<Root> as_chain(Span<const Node> nodes, double& allowance);
  std::vector<WeightedLiteral> literals_of(Span<const Counter> counters);

  Totalizers& totalizers_;
  Value low_;
  Value high_;
  Totalizers::Window window_;
  Encoding encoding_ = Encoding::kTree;
  std::optional<Root> root_;
  std::optional<Adder> adder_;
};

}  // namespace hammingball
