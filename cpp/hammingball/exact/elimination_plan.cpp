#include "hammingball/exact/elimination_plan.hpp"

#include <utility>

#include "hammingball/landscape/term_index.hpp"

namespace hammingball {

EliminationPlan::EliminationPlan(const EliminationOrders& orders, const EliminationOrder& order,
                                 Budget& budget)
    : landscape_(orders.landscape()), order_(order) {
  require_memory(static_cast<double>(landscape_.num_variables() * (48 + 4 * order_.width)),
                 "the steps of variable elimination");
  step_of_.resize(landscape_.num_variables());
  for (Step step = 0; step < last_step(); ++step) step_of_[variable(step)] = step;
  build_scopes(orders.graph(), budget);
  assign_terms(orders.constraint_scopes(), budget.stop_flag());
  count_work(budget);
}

void EliminationPlan::build_scopes(const CooccurrenceGraph& graph, Budget& budget) {
  constexpr Step kNone = std::numeric_limits<Step>::max();
  std::vector<Step> newest_child(last_step() + 1, kNone);
  std::vector<Step> older_sibling(last_step() + 1, kNone);
  for (Step step = 0; step <= last_step(); ++step) {
    budget.spend_moves(1);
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

void EliminationPlan::assign_terms(const Ragged<Variable>& constraint_scopes,
                                   const StopFlag& stop) {
  const auto by_first_step = [&](const Ragged<std::uint32_t>& rows, unsigned shift) {
    return Ragged<std::uint32_t>::grouped(last_step() + 1, stop, [&](auto emit) {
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
  table_values_ = table_values(terms);
}

void EliminationPlan::count_work(Budget& budget) {
  size_t waiting = 0;
  for (Step step = 0; step <= last_step(); ++step) {
    budget.spend_on_entries(1 + products_[step].size());
    // Clearing and choosing take a pass. Each other term takes one to index it and one to add it.
    auto passes = static_cast<double>(
        2 + 2 * (tables_[step].size() + children(step).size() + constraints_[step].size()));
    for (const auto product : products_[step]) {
      passes += std::ldexp(1, -static_cast<int>(landscape_.terms().products[product].size()));
    }
    num_visits_ += passes * static_cast<double>(num_assignments(step));
    waiting += num_assignments(step) / 2;
    most_waiting_ = std::max(most_waiting_, waiting);
    for (const Step child : children(step)) waiting -= num_assignments(child) / 2;
  }
}

void EliminationPlan::index_child(Step step, Step child, Entries& entries, Budget& budget) const {
  Strides strides{};
  const auto members = scope(child);
  for (size_t j = 0; j < members.size(); ++j) strides[bit_of(step, members[j])] = 1U << j;
  expand(step, strides, entries, budget);
}

void EliminationPlan::expand(Step step, const Strides& strides, Entries& entries,
                             Budget& budget) const {
  if (entries.size() != num_assignments(step))
    budget.fill_with_zeros(entries, num_assignments(step));
  for (size_t bit = 0, half = 1; half < entries.size(); ++bit, half *= 2) {
    budget.in_pieces(half, [&, stride = strides[bit]](size_t first, size_t end) {
      for (size_t a = first; a < end; ++a) entries[half + a] = entries[a] + stride;
    });
  }
}

EliminationPlan::Pattern EliminationPlan::pattern_of(Step step,
                                                     Span<const Literal> literals) const {
  Pattern pattern{};
  for (const Literal literal : literals) {
    const size_t bit = size_t{1} << bit_of(step, step_of_[variable_of(literal)]);
    pattern.mask |= bit;
    pattern.ones |= is_negated(literal) ? 0 : bit;
  }
  return pattern;
}

std::vector<EliminationPlan::Term> EliminationPlan::terms_of(Step step, size_t constraint) const {
  const auto& constraints = landscape_.terms().constraints;
  const auto& rows = constraints.coefficients;
  std::vector<Term> terms;
  for (size_t term = rows.starts[constraint]; term < rows.starts[constraint + 1]; ++term) {
    terms.push_back({pattern_of(step, constraints.products[term]), rows.items[term]});
  }
  return terms;
}

void EliminationPlan::add_up(const std::vector<Term>& terms, size_t first, std::vector<Value>& sums,
                             Budget& budget) {
  // With the high bits fixed, most terms are constant or linear in the low ones. Those take one
  // pass together, by doubling the table once per bit.
  const size_t low = sums.size() - 1;
  std::array<Value, kMaxEliminationWidth + 1> slopes{};
  std::vector<Term> products;
  sums[0] = 0;
  for (const auto [pattern, coefficient] : terms) {
    if ((first & pattern.mask) != (pattern.ones & ~low)) continue;
    const Pattern rest{pattern.mask & low, pattern.ones & low};
    if ((rest.mask & (rest.mask - 1)) != 0) {
      products.push_back({rest, coefficient});
      continue;
    }
    if (rest.ones == 0) sums[0] += coefficient;
    if (rest.mask != 0)
      slopes[lowest_bit(rest.mask)] += rest.ones == 0 ? -coefficient : coefficient;
  }
  for (size_t bit = 0, half = 1; half < sums.size(); ++bit, half *= 2) {
    for (size_t a = 0; a < half; ++a) sums[half + a] = sums[a] + slopes[bit];
  }
  budget.spend_on_entries(2 * sums.size() + terms.size());
  for (const auto [pattern, coefficient] : products) {
    const size_t free_bits = low & ~pattern.mask;
    size_t subset = 0;
    do {
      sums[pattern.ones | subset] += coefficient;
    } while ((subset = (subset - free_bits) & free_bits) != 0);
    budget.spend_on_entries(sums.size() / 4);
  }
}

}  // namespace hammingball
