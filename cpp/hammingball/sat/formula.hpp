#pragma once

#include <deque>

#include "hammingball/landscape/landscape.hpp"
#include "hammingball/sat/soft_objective.hpp"

namespace hammingball {

/// A landscape as clauses for a SAT solver. The constructor and whatever adds clauses throw
/// TooLargeError if they would be too many, and may throw Stopped.
///
/// Every feasible solution extends to a model in which each further variable says the truth about
/// it. So if the clauses refute some bounds, no solution meets them. A model may overstate its
/// costs but never understates them, so its solution is at least as good as it seems.
class Formula {
 public:
  struct Options {
    /// Whether each constraint holds only if its selector does. There are then no objectives.
    bool with_selectors = false;
    /// The most clauses that the totalizers of one sum may take. A short sum may take fewer.
    double allowance = 0;
  };

  Formula(const Landscape& landscape, Options options, const StopFlag& stop);
  Formula(const Formula&) = delete;
  Formula& operator=(const Formula&) = delete;
  ~Formula() = default;

  /// A first estimate, which leaves half of the room for the sums.
  static bool may_fit(const Landscape& landscape);

  Cnf& cnf() { return cnf_; }
  size_t num_objectives() const { return objectives_.size(); }
  SoftObjective& objective(size_t index) { return objectives_.at(index); }
  /// One per constraint.
  const std::vector<SatLiteral>& selectors() const { return selectors_; }

 private:
  /// A constant and weights of either sign, with any number for one variable.
  struct Linear {
    Value constant = 0;
    std::vector<WeightedLiteral> terms;

    /// Leaves each variable one positive weight at most.
    void normalise();
  };
  /// A variable for a product of literals, and the directions in which clauses tie it so far.
  struct Product {
    SatLiteral literal = 0;
    bool is_implied = false;
    bool implies = false;
  };

  void add_product(Linear& sum, Span<const Literal> literals, Value weight);
  void add_table(Linear& costs, Span<const Variable> scope, const Value* table, size_t stride);
  void add_objectives(const GridProblem& terms);
  void add_constraint(const Constraints<Value>& constraints, size_t index, SatLiteral selector);
  void require_at_most(Linear sum, Value bound, SatLiteral selector);

  double allowance_;
  Cnf cnf_;
  Totalizers totalizers_{cnf_};
  std::map<std::vector<Literal>, Product> products_;
  std::deque<SoftObjective> objectives_;
  std::vector<SatLiteral> selectors_;
};

}  // namespace hammingball
