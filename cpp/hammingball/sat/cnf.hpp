#pragma once

#include <algorithm>
#include <initializer_list>

#include "hammingball/support/ragged.hpp"

namespace hammingball {

/// As in DIMACS files: a variable's number, counted from 1, and negative for its negation.
using SatLiteral = std::int32_t;

/// It adds its weight to a sum if the literal holds.
struct WeightedLiteral {
  SatLiteral literal;
  Value weight;
};

/// Clauses on their way to a SAT solver. The first variables are the landscape's.
class Cnf {
 public:
  /// `add` throws TooLargeError once the clauses have had more than `most_literals` in all.
  Cnf(size_t num_variables, size_t most_literals, const StopFlag& stop)
      : true_(static_cast<SatLiteral>(num_variables + 1)),
        last_(true_),
        most_literals_(most_literals),
        stop_(stop) {
    pending_.push_row(std::initializer_list<SatLiteral>{true_});
  }

  static SatLiteral from(Literal literal) {
    const auto number = static_cast<SatLiteral>(variable_of(literal) + 1);
    return is_negated(literal) ? -number : number;
  }
  /// A literal that always holds.
  SatLiteral truth() const { return true_; }
  SatLiteral new_variable() { return ++last_; }

  void add(Span<const SatLiteral> clause) {
    stop_.check();
    if (std::find(clause.begin(), clause.end(), true_) != clause.end()) return;
    num_literals_ += clause.size();
    if (num_literals_ > most_literals_) throw TooLargeError("the clauses would be too many");
    std::remove_copy(clause.begin(), clause.end(), std::back_inserter(pending_.items), -true_);
    pending_.close_row();
  }
  void add(std::initializer_list<SatLiteral> clause) { add(Span(clause.begin(), clause.size())); }

  /// Those that were added since the last call.
  Ragged<SatLiteral> take_clauses() { return std::exchange(pending_, {}); }
  size_t num_pending() const { return pending_.items.size(); }  // Their literals.
  const StopFlag& stop() const { return stop_; }

 private:
  SatLiteral true_;
  SatLiteral last_;
  size_t num_literals_ = 0;
  size_t most_literals_;
  const StopFlag& stop_;
  Ragged<SatLiteral> pending_;
};

}  // namespace hammingball
