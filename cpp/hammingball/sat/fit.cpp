#include "hammingball/sat/fit.hpp"

#include <set>

#include "hammingball/sat/formula.hpp"

namespace hammingball {
namespace {

bool has_only_soft_clauses(const Landscape& landscape) {
  const GridProblem& terms = landscape.terms();
  const size_t d = landscape.num_objectives();
  bool all_are_clauses = true;
  for_each_table(terms, [&](Span<const Variable> scope, const Value* table) {
    for (size_t i = 0; i < d && all_are_clauses; ++i) {
      const Value best = std::max(table[i], table[scope.empty() ? i : d + i]);
      size_t others = 0;
      for (size_t entry = i; entry < d << scope.size(); entry += d) {
        others += table[entry] != best ? 1 : 0;
        all_are_clauses &= table[entry] <= best && others <= 1;
      }
    }
  });
  for (size_t i = 0; i < terms.coefficients.size(); ++i)
    all_are_clauses &= terms.coefficients[i] <= 0 || terms.products[i / d].size() <= 1;
  return all_are_clauses;
}

bool has_few_weights(const Landscape& landscape) {
  constexpr size_t kFewWeights = 32;  // In all objectives together.
  std::set<Value> weights;
  for (const auto* values : {&landscape.terms().coefficients, &landscape.terms().tables}) {
    for (const Value value : *values) {
      weights.insert(std::abs(value));
      if (weights.size() > kFewWeights) return false;
    }
  }
  return true;
}

}  // namespace

SatFit sat_fit(const Landscape& landscape) {
  if (!Formula::may_fit(landscape)) return SatFit::kNone;
  if (!landscape.constrained())
    return has_only_soft_clauses(landscape) ? SatFit::kLongShot : SatFit::kNone;
  return has_few_weights(landscape) ? SatFit::kGood : SatFit::kLongShot;
}

}  // namespace hammingball
