#include "hammingball/landscape/problem.hpp"

#include <cmath>
#include <map>
#include <string>

namespace hammingball {
namespace {

using std::to_string;

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

void check_variable(size_t variable, size_t num_variables, const std::string& where) {
  if (variable >= num_variables) {
    throw std::invalid_argument(where + ": variable " + to_string(variable) +
                                " is out of range for " + to_string(num_variables) + " variables");
  }
}

void check_products(const Ragged<Literal>& products, size_t num_variables, const char* name) {
  require(products.well_formed(), "products: the row starts are inconsistent");
  if (products.items.empty()) return;
  const Literal largest = *std::max_element(products.items.begin(), products.items.end());
  check_variable(variable_of(largest), num_variables, name);
}

/// Returns the number of table entries that the scopes call for.
size_t check_scopes(const Ragged<Variable>& scopes, size_t num_variables) {
  require(scopes.well_formed(), "scopes: the row starts are inconsistent");
  size_t entries = 0;
  for (size_t i = 0; i < scopes.size(); ++i) {
    const auto scope = scopes[i];
    const auto where = [i] { return "scopes[" + to_string(i) + "]"; };
    if (scope.size() > kMaxTableWidth) {
      throw TooLargeError(where() + " has " + to_string(scope.size()) +
                          " variables, and a table takes at most " + to_string(kMaxTableWidth));
    }
    for (const Variable& variable : scope) {
      if (variable >= num_variables) check_variable(variable, num_variables, where());
      if (std::find(scope.begin(), &variable, variable) != &variable) {
        throw std::invalid_argument(where() + ": variable " + to_string(variable) + " is repeated");
      }
    }
    entries += size_t{1} << scope.size();
  }
  return entries;
}

}  // namespace

template <class Number>
void check_structure(const Problem<Number>& problem) {
  const size_t n = problem.num_variables;
  const size_t d = problem.maximise.size();
  require(n >= 1, "num_variables must be at least 1");
  require(d >= 1, "there must be at least one objective");
  if (n > kMaxVariables) {
    throw TooLargeError(to_string(n) + " variables are past the limit of " +
                        to_string(kMaxVariables));
  }
  if (d > kMaxObjectives) {
    throw TooLargeError(to_string(d) + " objectives are past the limit of " +
                        to_string(kMaxObjectives));
  }
  require(problem.divisors.empty() || problem.divisors.size() == d,
          "divisors must have one entry per objective");
  for (const double divisor : problem.divisors) {
    require(divisor >= 1 && divisor <= 0x1p53 && divisor == std::floor(divisor),
            "divisors must be positive whole numbers");
  }
  require(problem.precisions.empty() || problem.precisions.size() == d,
          "precisions must have one entry per objective");
  require(problem.tables.size() == check_scopes(problem.scopes, n) * d,
          "tables must have 2**k rows for each scope of k variables");
  check_products(problem.products, n, "terms");
  require(problem.coefficients.size() == problem.products.size() * d,
          "coefficients must have one row per term");

  const auto& constraints = problem.constraints;
  check_products(constraints.products, n, "constraints");
  require(
      constraints.coefficients.well_formed() &&
          constraints.coefficients.size() == constraints.size() &&
          constraints.upper.size() == constraints.size() &&
          (constraints.precisions.empty() || constraints.precisions.size() == constraints.size()) &&
          constraints.products.size() == constraints.coefficients.items.size(),
      "constraints: the sizes of the arrays disagree");
}

template void check_structure(const Problem<double>&);
template void check_structure(const Problem<Value>&);

void Grids::push_back(const Grid& grid, double rounding) {
  exponents.push_back(grid.exponent);
  numerators.push_back(grid.numerator);
  denominators.push_back(grid.denominator);
  roundings.push_back(rounding);
}

void Grids::check(size_t count) const {
  bool usable = exponents.size() == count && numerators.size() == count &&
                denominators.size() == count && roundings.size() == count;
  for (size_t i = 0; usable && i < count; ++i) {
    const Grid grid = (*this)[i];
    usable = -kMaxExponent <= grid.exponent && grid.exponent <= kMaxExponent &&
             (grid.exponent == 0 || grid.decimal()) && grid.numerator > 0 &&
             std::isfinite(grid.numerator) && grid.denominator >= 1 && grid.denominator <= 0x1p53 &&
             roundings[i] >= 0 && std::isfinite(roundings[i]);
  }
  require(usable, "the fixed-point grids are invalid");
}

void merge_tables(GridProblem& problem) {
  std::map<std::vector<Variable>, size_t> starts;
  Ragged<Variable> scopes;
  Array<Value> tables;
  for_each_table(problem, [&](Span<const Variable> scope, const Value* table) {
    const size_t size = problem.maximise.size() << scope.size();
    const auto [start, is_new] = starts.try_emplace({scope.begin(), scope.end()}, tables.size());
    if (is_new) {
      scopes.push_row(scope);
      tables.resize(tables.size() + size);
    }
    for (size_t i = 0; i < size; ++i) tables[start->second + i] += table[i];
  });
  problem.scopes = std::move(scopes);
  problem.tables = std::move(tables);
}

}  // namespace hammingball
