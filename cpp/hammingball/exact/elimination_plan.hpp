#pragma once

#include <array>

#include "hammingball/exact/elimination_orders.hpp"

namespace hammingball {

/// The steps of variable elimination, apart from what is being optimised.
///
/// Step s removes one variable. It gathers the terms and the earlier steps' messages that read
/// the variable, and leaves a message: a table over its *scope*, the other variables that they
/// read. Within a step, an *assignment* has the variable in bit 0 and scope[j] in bit j + 1.
class EliminationPlan {
 public:
  using Step = std::uint32_t;
  using Entries = std::vector<std::uint32_t>;

  /// `order` is one of the orders, which must outlive the plan.
  EliminationPlan(const EliminationOrders& orders, const EliminationOrder& order, Budget& budget);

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
  bool follows(const EliminationOrder& order) const { return &order == &order_; }
  /// The table entries that one elimination reads and writes, whatever their type.
  double num_visits() const { return num_visits_; }
  size_t most_assignments() const { return size_t{2} << order_.width; }
  /// The most entries that the messages have at one time.
  size_t most_waiting() const { return most_waiting_; }

  /// For each assignment of the step, the entry of the child's message that it selects.
  void index_child(Step step, Step child, Entries& entries, Budget& budget) const;

  /// Calls visit(table, k) for each table of the step, after setting `entries` like index_child.
  template <class Visit>
  void for_each_table(Step step, Entries& entries, Budget& budget, Visit visit) const {
    for (const auto table : tables_[step]) {
      const auto scope = landscape_.terms().scopes[table];
      Strides strides{};
      for (size_t j = 0; j < scope.size(); ++j) strides[bit_of(step, step_of_[scope[j]])] = 1U << j;
      expand(step, strides, entries, budget);
      visit(table_values_[table], scope.size());
    }
  }

  /// Calls visit(assignment, coefficients) wherever one of the step's products holds.
  template <class Visit>
  void for_each_product(Step step, Budget& budget, Visit visit) const {
    const GridProblem& terms = landscape_.terms();
    for (const auto product : products_[step]) {
      const Value* coefficients = &terms.coefficients[product * landscape_.num_objectives()];
      const Pattern pattern = pattern_of(step, terms.products[product]);
      const size_t free_bits = (num_assignments(step) - 1) & ~pattern.mask;
      size_t subset = 0;
      budget.in_pieces(num_assignments(step) >> terms.products[product].size(),
                       [&](size_t first, size_t end) {
                         for (; first < end; ++first, subset = (subset - free_bits) & free_bits) {
                           visit(pattern.ones | subset, coefficients);
                         }
                       });
    }
  }

  /// Calls visit(assignment, constraint, left-hand side) wherever one of its constraints fails.
  template <class Visit>
  void for_each_violation(Step step, Budget& budget, Visit visit) const {
    const auto& constraints = landscape_.terms().constraints;
    std::vector<Value> sums;
    for (const auto index : constraints_[step]) {
      const Value lower = constraints.lower[index];
      const Value upper = constraints.upper[index];
      sums.resize(std::min(num_assignments(step), kSumsAtOnce));
      const std::vector<Term> terms = terms_of(step, index);
      for (size_t first = 0; first < num_assignments(step); first += sums.size()) {
        add_up(terms, first, sums, budget);
        for (size_t a = 0; a < sums.size(); ++a) {
          if (sums[a] < lower || sums[a] > upper) visit(first + a, index, sums[a]);
        }
      }
    }
  }

 private:
  using Strides = std::array<std::uint32_t, kMaxEliminationWidth + 1>;

  /// A product holds where assignment & mask == ones.
  struct Pattern {
    size_t mask;
    size_t ones;
  };
  struct Term {
    Pattern pattern;
    Value coefficient;
  };

  static constexpr size_t kSumsAtOnce = 4096;  // They stay in cache.

  unsigned bit_of(Step step, Step other) const {
    if (other == step) return 0;
    const auto members = scope(step);
    return 1 + static_cast<unsigned>(std::find(members.begin(), members.end(), other) -
                                     members.begin());
  }
  void expand(Step step, const Strides& strides, Entries& entries, Budget& budget) const;
  Pattern pattern_of(Step step, Span<const Literal> literals) const;
  std::vector<Term> terms_of(Step step, size_t constraint) const;
  /// The sums of the terms at the assignments from `first` on.
  static void add_up(const std::vector<Term>& terms, size_t first, std::vector<Value>& sums,
                     Budget& budget);

  void build_scopes(const CooccurrenceGraph& graph, Budget& budget);
  void assign_terms(const Ragged<Variable>& constraint_scopes, const StopFlag& stop);
  void count_work(Budget& budget);

  const Landscape& landscape_;
  const EliminationOrder& order_;
  double num_visits_ = 0;
  size_t most_waiting_ = 0;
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
