#pragma once

// A totalizer (Bailleux and Boufkhad, 2003) adds up literals in a tree. Each node has an output for
// each value that its sum can take, which is forced to hold if the sum reaches that value. With
// weights it is the generalised totalizer of Joshi, Martins and Manquinho (2015), and in the shape
// of a chain it is a decision diagram. Either propagates all that a bound implies.
//
// An output gets its clauses when it is first asked for, so a tight bound costs little.

#include <optional>

#include "hammingball/sat/cnf.hpp"

namespace hammingball {

class Totalizers {
 public:
  using Node = std::uint32_t;

  /// The values of a sum that its bounds can tell apart. All from `cap` up count as one, and those
  /// more than `slack` below its largest count as 0.
  struct Window {
    Value cap = kMaxMagnitude;
    Value slack = kMaxMagnitude;
  };

  explicit Totalizers(Cnf& cnf) : cnf_(cnf) {}

  Node leaf(SatLiteral literal);
  /// weight * max(node - skipped, 0), for a node that counts in ones. It shares the outputs.
  Node view(Node node, Value skipped, Value weight, Window window);
  /// Nothing if its clauses could number more than the allowance, which it draws on.
  std::optional<Node> sum(Node left, Node right, Window window, double& allowance);
  /// Of all, in a balanced tree that keeps neighbours together.
  std::optional<Node> sum(Span<const Node> nodes, Window window, double& allowance);

  Value largest(Node node) const { return nodes_[node].largest; }
  /// A literal that must hold if the node's sum is at least this value of its window.
  SatLiteral at_least(Node node, Value value);
  /// The same for the sum of two nodes, with a new literal at each call.
  SatLiteral at_least(Node left, Node right, Value value);

  size_t size() const { return nodes_.size(); }
  /// Forgets the later nodes. Their clauses stay.
  void shrink_to(size_t size) { nodes_.resize(size); }

 private:
  struct Tally {
    Value largest = 0;
    std::vector<Value> values;        // Those of the window above 0, rising.
    std::vector<SatLiteral> outputs;  // Per value; 0 until it is asked for. A view has none.
    Node left = 0;
    Node right = 0;
    Value skipped = 0;  // These two are a view's, whose node is `left`.
    Value weight = 0;
  };
  struct Undefined {
    Node left;
    Node right;
    Value value;
    SatLiteral output;
  };

  Node add(Tally tally);
  std::vector<Value> sums_of(const Tally& few, const Tally& many, Value lowest, Value cap) const;
  SatLiteral output(Node node, Value value);
  void define(Undefined what);
  SatLiteral define_all(SatLiteral result);

  Cnf& cnf_;
  std::vector<Tally> nodes_;
  std::vector<Undefined> undefined_;  // A chain is too deep for recursion.
};

}  // namespace hammingball
