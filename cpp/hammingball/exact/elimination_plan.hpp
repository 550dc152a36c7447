#pragma once

#include <array>

#include "hammingball/exact/elimination_order.hpp"

namespace hammingball {

/// The steps of variable elimination, apart from what is being optimised.
///
/// Step s removes one variable. It gathers the terms and the earlier steps' messages that read
/// the variable, and leaves a message: a table over its *scope*, the other variables that they
/// read. Within a step, an *assignment* has the variable in bit 0 and scope[j] in bit j + 1.
class EliminationPlan {
 public:
  using Step = std::uint32_t;

  /// Throws TooLargeError, with the width found, if the landscape is too wide.
  /// `for_fronts` prefers an order that avoids sums of fronts, even if it is a little wider.
  EliminationPlan(const Landscape& landscape, const CooccurrenceGraph& objectives_graph,
                  bool for_fronts, Allowance& allowance);

  const Landscape& landscape() const { return landscape_; }
  /// One step per variable, and a last one, without a variable, that gathers the constants and
  /// the messages of empty scope.
  Step last_step() const { return static_cast<Step>(order_.variables.size()); }
  Variable variable(Step step) const { return order_.variables[step]; }
  /// As the steps that remove its variables, in rising order.
  Span<const Step> scope(Step step) const { return scopes_[step]; }
  Span<const Step> children(Step step) const { return children_[step]; }
  size_t num_assignments(Step step) const {
    return step == last_step() ? 1 : size_t{2} << scope(step).size();
  }
  double cost() const { return order_.cost; }

  /// For each assignment of the step, the entry of the child's message that it selects.
  void index_child(Step step, Step child, std::vector<std::uint32_t>& entries) const;

  /// Calls visit(table, k) for each table of the step, after setting `entries` like index_child.
  template <class Visit>
  void for_each_table(Step step, std::vector<std::uint32_t>& entries, Visit visit) const {
    for (const auto table : tables_[step]) {
      const auto scope = landscape_.terms().scopes[table];
      Strides strides{};
      for (size_t j = 0; j < scope.size(); ++j) strides[bit_of(step, step_of_[scope[j]])] = 1U << j;
      expand(step, strides, entries);
      visit(table_values_[table], scope.size());
    }
  }

  /// Calls visit(assignment, coefficients) wherever one of the step's products holds.
  template <class Visit>
  void for_each_product(Step step, Visit visit) const {
    const GridProblem& terms = landscape_.terms();
    for (const auto product : products_[step]) {
      for_each_satisfying(step, terms.products[product], [&](size_t assignment) {
        visit(assignment, &terms.coefficients[product * landscape_.num_objectives()]);
      });
    }
  }

  /// Calls visit(assignment), perhaps more than once, wherever one of its constraints fails.
  template <class Visit>
  void for_each_violation(Step step, Visit visit) const {
    const auto& constraints = landscape_.terms().constraints;
    for (const auto index : constraints_[step]) {
      std::vector<Value> sums(num_assignments(step));
      const auto& rows = constraints.coefficients;
      for (size_t term = rows.starts[index]; term < rows.starts[index + 1]; ++term) {
        for_each_satisfying(step, constraints.products[term],
                            [&](size_t a) { sums[a] += rows.items[term]; });
      }
      for (size_t a = 0; a < sums.size(); ++a) {
        if (sums[a] < constraints.lower[index] || sums[a] > constraints.upper[index]) visit(a);
      }
    }
  }

 private:
  using Strides = std::array<std::uint32_t, kMaxEliminationWidth + 1>;

  unsigned bit_of(Step step, Step other) const {
    if (other == step) return 0;
    const auto members = scope(step);
    return 1 + static_cast<unsigned>(std::find(members.begin(), members.end(), other) -
                                     members.begin());
  }
  void expand(Step step, const Strides& strides, std::vector<std::uint32_t>& entries) const;

  template <class Visit>
  void for_each_satisfying(Step step, Span<const Literal> literals, Visit visit) const {
    stop_.check();
    size_t free_bits = num_assignments(step) - 1;
    size_t ones = 0;
    for (const Literal literal : literals) {
      const size_t bit = size_t{1} << bit_of(step, step_of_[variable_of(literal)]);
      free_bits ^= bit;
      ones |= is_negated(literal) ? 0 : bit;
    }
    for (size_t subset = free_bits; subset != 0; subset = (subset - 1) & free_bits) {
      visit(ones | subset);
    }
    visit(ones);
  }

  void build_scopes(const CooccurrenceGraph& graph, Allowance& allowance);
  void assign_terms(const Ragged<Variable>& constraint_scopes);

  const Landscape& landscape_;
  const StopFlag& stop_;
  EliminationOrder order_;
  std::vector<Step> step_of_;  // Per variable.
  Ragged<Step> scopes_;
  Ragged<Step> children_;
  // Per step, the terms whose first variable to go is the step's.
  Ragged<std::uint32_t> tables_;
  Ragged<std::uint32_t> products_;
  Ragged<std::uint32_t> constraints_;
  std::vector<const Value*> table_values_;
};

}  // namespace hammingball
