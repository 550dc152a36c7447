#include "hammingball/sat/formula.hpp"

namespace hammingball {
namespace {

// A solver then stays well within the memory of an attempt at a proof.
constexpr size_t kMostSatLiterals = 12'000'000;
constexpr size_t kSolverBytesPerLiteral = 50;
// Totalizers may take so many clauses for each term of a sum. An adder takes 14 for each digit.
constexpr double kRowClausesPerTerm = 400;
constexpr double kObjectiveClausesPerTerm = 1000;
constexpr size_t kMostExcludedInPairs = 5;

size_t most_sat_literals() {
  return std::min(kMostSatLiterals, memory_limit() / kSolverBytesPerLiteral);
}

}  // namespace

bool Formula::may_fit(const Landscape& landscape) {
  // A value of a subfunction may become a leaf of a totalizer, which takes the room of so many.
  constexpr size_t kLiteralsPerValue = 8;
  const size_t values = landscape.terms().tables.size() + landscape.terms().coefficients.size();
  return landscape.num_reads() + kLiteralsPerValue * values <= most_sat_literals() / 2;
}

Formula::Formula(const Landscape& landscape, Options options, const StopFlag& stop)
    : allowance_(options.allowance), cnf_(landscape.num_variables(), most_sat_literals(), stop) {
  if (!may_fit(landscape)) throw TooLargeError("the clauses would be too many");
  const auto& constraints = landscape.terms().constraints;
  for (size_t i = 0; i < constraints.size(); ++i) {
    if (options.with_selectors) selectors_.push_back(cnf_.new_variable());
    add_constraint(constraints, i, options.with_selectors ? selectors_.back() : cnf_.truth());
  }
  if (!options.with_selectors) add_objectives(landscape.terms());
  products_.clear();
}

void Formula::Linear::normalise() {
  for (auto& [literal, weight] : terms) {
    if (literal > 0) continue;
    constant += weight;
    literal = -literal;
    weight = -weight;
  }
  std::sort(terms.begin(), terms.end(), [](auto a, auto b) { return a.literal < b.literal; });
  size_t kept = 0;
  for (size_t i = 0; i < terms.size();) {
    const SatLiteral literal = terms[i].literal;
    Value weight = 0;
    for (; i < terms.size() && terms[i].literal == literal; ++i) weight += terms[i].weight;
    constant += std::min<Value>(weight, 0);
    if (weight != 0) terms[kept++] = {weight > 0 ? literal : -literal, std::abs(weight)};
  }
  terms.resize(kept);
}

/// All sums here are bounded from above, so a product is tied only on the side where it could make
/// one seem smaller.
void Formula::add_product(Linear& sum, Span<const Literal> literals, Value weight) {
  cnf_.stop().check();
  if (literals.empty()) sum.constant += weight;
  if (literals.size() == 1) sum.terms.push_back({Cnf::from(literals[0]), weight});
  if (literals.size() <= 1 || weight == 0) return;

  Product& product = products_[{literals.begin(), literals.end()}];
  if (product.literal == 0) product.literal = cnf_.new_variable();
  sum.terms.push_back({product.literal, weight});
  if (std::exchange(weight > 0 ? product.is_implied : product.implies, true)) return;
  if (weight < 0) {
    for (const Literal literal : literals) cnf_.add({-product.literal, Cnf::from(literal)});
    return;
  }
  std::vector<SatLiteral> clause{product.literal};
  for (const Literal literal : literals) clause.push_back(-Cnf::from(literal));
  cnf_.add(clause);
}

/// A variable for each value below the best says that the table is at most that, and costs the
/// difference to the next.
void Formula::add_table(Linear& costs, Span<const Variable> scope, const Value* table,
                        size_t stride) {
  if (scope.size() == 1) {
    costs.constant -= table[0];
    costs.terms.push_back({Cnf::from(2 * scope[0]), table[0] - table[stride]});
    return;
  }
  std::vector<std::pair<Value, size_t>> entries;
  entries.reserve(size_t{1} << scope.size());
  for (size_t entry = 0; entry < size_t{1} << scope.size(); ++entry)
    entries.emplace_back(-table[entry * stride], entry);
  std::sort(entries.begin(), entries.end(),
            [&](auto a, auto b) { return cnf_.stop().check(), a < b; });
  Value level = entries[0].first;
  costs.constant += level;
  SatLiteral reached = cnf_.truth();
  std::vector<SatLiteral> clause;
  for (const auto& [cost, entry] : entries) {
    if (cost > level) {
      const SatLiteral lower = std::exchange(reached, cnf_.new_variable());
      cnf_.add({-reached, lower});
      costs.terms.push_back({reached, cost - std::exchange(level, cost)});
    }
    clause.assign({reached});
    for (size_t j = 0; j < scope.size(); ++j)
      clause.push_back(Cnf::from(2 * scope[j] + (entry >> j & 1U)));
    cnf_.add(clause);
  }
}

void Formula::add_objectives(const GridProblem& terms) {
  const size_t d = terms.maximise.size();
  for (size_t i = 0; i < d; ++i) {
    Linear costs;
    for_each_table(terms, [&](Span<const Variable> scope, const Value* table) {
      add_table(costs, scope, table + i, d);
    });
    for (size_t product = 0; product < terms.products.size(); ++product)
      add_product(costs, terms.products[product], -terms.coefficients[product * d + i]);
    costs.normalise();
    const double allowance =
        std::min(allowance_, kObjectiveClausesPerTerm * static_cast<double>(costs.terms.size()));
    objectives_.emplace_back(cnf_, totalizers_, -costs.constant, costs.terms, allowance);
  }
}

void Formula::add_constraint(const Constraints<Value>& constraints, size_t index,
                             SatLiteral selector) {
  const auto& coefficients = constraints.coefficients;
  for (const Value sign : {1, -1}) {
    const Value bound = sign > 0 ? constraints.upper[index] : -constraints.lower[index];
    Value most = 0;
    for (const Value coefficient : coefficients[index])
      most += std::max<Value>(sign * coefficient, 0);
    if (most <= bound) continue;
    Linear sum;
    for (size_t term = coefficients.starts[index]; term < coefficients.starts[index + 1]; ++term)
      add_product(sum, constraints.products[term], sign * coefficients.items[term]);
    require_at_most(std::move(sum), bound, selector);
  }
}

void Formula::require_at_most(Linear sum, Value bound, SatLiteral selector) {
  sum.normalise();
  bound -= sum.constant;
  if (bound < 0) return cnf_.add({-selector});
  std::vector<SatLiteral> clause{-selector};
  std::vector<Value> weights;
  Value total = 0;
  Value least = kMaxMagnitude;
  for (const auto [literal, weight] : sum.terms) {
    if (weight > bound) {
      cnf_.add({-selector, -literal});
      continue;
    }
    clause.push_back(-literal);
    weights.push_back(weight);
    total += weight;
    least = std::min(least, weight);
  }
  if (total <= bound) return;
  if (total - least <= bound) return cnf_.add(clause);
  if (2 * least > bound && weights.size() <= kMostExcludedInPairs) {
    for (size_t i = 1; i < clause.size(); ++i) {
      for (size_t j = 1; j < i; ++j) cnf_.add({-selector, clause[j], clause[i]});
    }
    return;
  }
  const size_t before = totalizers_.size();
  std::vector<Counter> counters;
  counters.reserve(weights.size());
  for (size_t i = 0; i < weights.size(); ++i)
    counters.push_back({totalizers_.leaf(-clause[i + 1]), weights[i]});
  const double allowance =
      std::min(allowance_, kRowClausesPerTerm * static_cast<double>(counters.size()));
  BoundedSum bounded(cnf_, totalizers_, std::move(counters), bound, bound, allowance);
  cnf_.add({-selector, bounded.at_most(bound)});
  totalizers_.shrink_to(before);
}

}  // namespace hammingball
