#include "hammingball/exact/elimination_plan.hpp"

#include <string>
#include <utility>

namespace hammingball {
namespace {

[[noreturn]] void refuse(size_t width, bool at_least) {
  throw TooLargeError("too wide for variable elimination: the width found is " +
                      std::string(at_least ? "at least " : "") + std::to_string(width) +
                      ", and the limit is " + std::to_string(kMaxEliminationWidth));
}

Ragged<Variable> scopes_of_constraints(const Constraints<Value>& constraints) {
  Ragged<Variable> scopes;
  const auto& starts = constraints.coefficients.starts;
  for (size_t i = 0; i < constraints.size(); ++i) {
    for (const Literal literal : constraints.products.rows(starts[i], starts[i + 1])) {
      scopes.items.push_back(variable_of(literal));
    }
    scopes.close_row_as_set();
    if (scopes[i].size() > kMaxEliminationWidth + 1) refuse(scopes[i].size() - 1, true);
  }
  return scopes;
}

EliminationOrder choose_order(const CooccurrenceGraph& graph, bool for_fronts,
                              Allowance& allowance) {
  size_t longest = 0;
  for (size_t i = 0; i < graph.num_cliques(); ++i) {
    longest = std::max(longest, graph.clique(i).size());
  }
  if (longest != 0) refuse(longest - 1, true);

  if (graph.num_variables() > kLargeGraph) {
    if (const size_t bound = width_lower_bound(graph); bound > kMaxEliminationWidth) {
      refuse(bound, true);
    }
  }

  EliminationOrder frontier = frontier_order(graph, allowance);
  const bool usable = frontier.complete && frontier.width <= kMaxEliminationWidth;
  if (usable && frontier.cost <= 256 * static_cast<double>(graph.num_variables()) &&
      graph.num_variables() > kLargeGraph) {
    return frontier;  // A second order would cost more than it could save.
  }
  EliminationOrder min_fill = min_fill_order(graph, allowance);
  if (!usable && !min_fill.complete) refuse(frontier.width, !frontier.complete);
  const double handicap = for_fronts ? 16 : 1;
  return usable && (!min_fill.complete || frontier.cost <= handicap * min_fill.cost) ? frontier
                                                                                     : min_fill;
}

}  // namespace

EliminationPlan::EliminationPlan(const Landscape& landscape,
                                 const CooccurrenceGraph& objectives_graph, bool for_fronts,
                                 Allowance& allowance)
    : landscape_(landscape), stop_(allowance.stop_flag()) {
  const Ragged<Variable> constraint_scopes = scopes_of_constraints(landscape.terms().constraints);
  std::optional<CooccurrenceGraph> with_constraints;
  if (landscape.constrained()) with_constraints.emplace(landscape, stop_, constraint_scopes);
  const CooccurrenceGraph& graph = with_constraints ? *with_constraints : objectives_graph;
  order_ = choose_order(graph, for_fronts, allowance);
  step_of_.resize(landscape.num_variables());
  for (Step step = 0; step < last_step(); ++step) step_of_[variable(step)] = step;
  build_scopes(graph, allowance);
  assign_terms(constraint_scopes);
}

void EliminationPlan::build_scopes(const CooccurrenceGraph& graph, Allowance& allowance) {
  constexpr Step kNone = std::numeric_limits<Step>::max();
  std::vector<Step> newest_child(last_step() + 1, kNone);
  std::vector<Step> older_sibling(last_step() + 1, kNone);
  for (Step step = 0; step <= last_step(); ++step) {
    allowance.spend(1);
    for (Step child = newest_child[step]; child != kNone; child = older_sibling[child]) {
      children_.items.push_back(child);
      for (size_t i = scopes_.starts[child] + 1; i < scopes_.starts[child + 1]; ++i) {
        scopes_.items.push_back(scopes_.items[i]);
      }
    }
    for (const Variable other :
         step < last_step() ? graph.neighbours(variable(step)) : Span<const Variable>{}) {
      if (step_of_[other] > step) scopes_.items.push_back(step_of_[other]);
    }
    children_.close_row();
    scopes_.close_row_as_set();
    const Step parent = scope(step).empty() ? last_step() : scope(step)[0];
    older_sibling[step] = std::exchange(newest_child[parent], step);
  }
}

void EliminationPlan::assign_terms(const Ragged<Variable>& constraint_scopes) {
  const auto by_first_step = [&](const Ragged<std::uint32_t>& rows, unsigned shift) {
    return Ragged<std::uint32_t>::grouped(last_step() + 1, stop_, [&](auto emit) {
      for (std::uint32_t i = 0; i < rows.size(); ++i) {
        Step first = last_step();
        for (const auto item : rows[i]) first = std::min(first, step_of_[item >> shift]);
        emit(first, i);
      }
    });
  };
  const GridProblem& terms = landscape_.terms();
  tables_ = by_first_step(terms.scopes, 0);
  products_ = by_first_step(terms.products, 1);
  constraints_ = by_first_step(constraint_scopes, 0);
  hammingball::for_each_table(terms, [&](Span<const Variable> /*scope*/, const Value* table) {
    table_values_.push_back(table);
  });
}

void EliminationPlan::index_child(Step step, Step child,
                                  std::vector<std::uint32_t>& entries) const {
  Strides strides{};
  const auto members = scope(child);
  for (size_t j = 0; j < members.size(); ++j) strides[bit_of(step, members[j])] = 1U << j;
  expand(step, strides, entries);
}

void EliminationPlan::expand(Step step, const Strides& strides,
                             std::vector<std::uint32_t>& entries) const {
  stop_.check();
  entries.resize(num_assignments(step));
  entries[0] = 0;
  for (size_t bit = 0, half = 1; half < entries.size(); ++bit, half *= 2) {
    const std::uint32_t stride = strides[bit];
    for (size_t a = 0; a < half; ++a) entries[half + a] = entries[a] + stride;
  }
}

}  // namespace hammingball
