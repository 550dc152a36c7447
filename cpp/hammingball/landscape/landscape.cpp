#include "hammingball/landscape/landscape.hpp"

#include <array>
#include <cmath>
#include <cstring>

namespace hammingball {
namespace {

Wide absolute(Value value) { return value < 0 ? -Wide{value} : Wide{value}; }

void require_in_range(Wide magnitude) {
  if (magnitude > kMaxMagnitude) {
    throw std::invalid_argument("tables or coefficients are too large: their sum would overflow");
  }
}

void check_grids(const GridProblem& problem, const StopFlag& stop) {
  const auto& constraints = problem.constraints;
  problem.grids.check(problem.maximise.size());
  problem.constraint_grids.check(constraints.size());
  if (problem.offsets.size() != problem.maximise.size() ||
      problem.given_lower.size() != constraints.size() ||
      problem.given_upper.size() != constraints.size()) {
    throw std::invalid_argument("the fixed-point grids are invalid");
  }
  for (const Array<Value>* vectors : {&problem.tables, &problem.coefficients}) {
    for (const Value value : *vectors) {
      stop.check();
      require_in_range(absolute(value));
    }
  }
  for (size_t i = 0; i < constraints.size(); ++i) {
    Wide magnitude = 0;
    for (const Value coefficient : constraints.coefficients[i]) magnitude += absolute(coefficient);
    require_in_range(
        std::max({magnitude, absolute(constraints.lower[i]), absolute(constraints.upper[i])}));
  }
}

/// Sorts each product and drops repeated literals. One with both x and not x never holds: it
/// becomes the empty product with coefficients of zero.
void simplify(Ragged<Literal>& products, Array<Value>& coefficients, size_t stride,
              const StopFlag& stop) {
  Ragged<Literal> result;
  result.starts.reserve(products.starts.size());
  result.items.reserve(products.items.size());
  for (size_t i = 0; i < products.size(); ++i) {
    stop.check();
    for (const Literal literal : products[i]) result.items.push_back(literal);
    result.close_row_as_set();
    const auto row = result[i];
    const auto opposite = [](Literal a, Literal b) { return variable_of(a) == variable_of(b); };
    if (std::adjacent_find(row.begin(), row.end(), opposite) != row.end()) {
      result.items.resize(result.starts[i + 1] = result.starts[i]);
      std::fill_n(&coefficients[i * stride], stride, 0);
    }
  }
  products = std::move(result);
}

void negate_minimised(GridProblem& problem) {
  const size_t d = problem.maximise.size();
  for (size_t objective = 0; objective < d; ++objective) {
    if (problem.maximise[objective]) continue;
    problem.offsets[objective] = -problem.offsets[objective];
    for (Array<Value>* vectors : {&problem.tables, &problem.coefficients}) {
      for (size_t i = objective; i < vectors->size(); i += d) (*vectors)[i] = -(*vectors)[i];
    }
  }
}

bool is_symmetric(const GridProblem& problem) {
  const size_t d = problem.maximise.size();
  bool symmetric = problem.products.items.empty() && problem.constraints.size() == 0;
  for_each_table(problem, [&](Span<const Variable> scope, const Value* table) {
    const size_t last = (size_t{1} << scope.size()) - 1;
    for (size_t i = 0; symmetric && i <= last / 2; ++i) {
      symmetric = std::equal(table + i * d, table + (i + 1) * d, table + (last - i) * d);
    }
  });
  return symmetric;
}

/// The sum of the subfunctions' best values. Those of one literal count per variable, since a
/// file may state a constant as c x + c (1 - x).
Value ceiling_of(const GridProblem& terms, size_t objective) {
  const size_t d = terms.maximise.size();
  Value ceiling = 0;
  for_each_table(terms, [&](Span<const Variable> scope, const Value* table) {
    Value best = table[objective];
    for (size_t i = objective; i < d << scope.size(); i += d) best = std::max(best, table[i]);
    ceiling += best;
  });
  std::vector<std::pair<Variable, Value>> gains;  // Of setting a variable to 1.
  for (size_t i = 0; i < terms.products.size(); ++i) {
    const Value coefficient = terms.coefficients[i * d + objective];
    const auto literals = terms.products[i];
    if (literals.size() != 1 || coefficient == 0) {
      ceiling += literals.empty() ? coefficient : std::max<Value>(coefficient, 0);
      continue;
    }
    const bool negated = is_negated(literals[0]);
    ceiling += negated ? coefficient : 0;
    gains.emplace_back(variable_of(literals[0]), negated ? -coefficient : coefficient);
  }
  if (!std::is_sorted(gains.begin(), gains.end())) std::sort(gains.begin(), gains.end());
  for (auto entry = gains.begin(); entry != gains.end();) {
    Value gain = 0;
    for (const Variable v = entry->first; entry != gains.end() && entry->first == v; ++entry) {
      gain += entry->second;
    }
    ceiling += std::max<Value>(gain, 0);
  }
  return ceiling;
}

std::uint64_t fingerprint_of(const GridProblem& terms, const StopFlag& stop) {
  const auto& constraints = terms.constraints;
  std::uint64_t hash = terms.num_variables;
  const auto absorb = [&](const auto&... arrays) {
    const auto one = [&](const auto& array) {
      hash = Random(hash, array.size()).next();
      for (const auto item : array) {
        stop.check();
        std::uint64_t bits = 0;
        std::memcpy(&bits, &item, sizeof item);
        hash = ((hash ^ (hash >> 32U)) + bits) * 0x9e3779b97f4a7c15;
      }
    };
    (one(arrays), ...);
  };
  absorb(std::vector<int>(terms.maximise.begin(), terms.maximise.end()), terms.divisors,
         terms.grids.exponents, terms.offsets, terms.scopes.starts, terms.scopes.items,
         terms.tables, terms.products.starts, terms.products.items, terms.coefficients,
         constraints.coefficients.starts, constraints.coefficients.items,
         constraints.products.starts, constraints.products.items, constraints.lower,
         constraints.upper);
  for (size_t i = 0; i < terms.maximise.size(); ++i) {
    const Grid grid = terms.grids[i];
    if (!grid.decimal())
      absorb(std::array{static_cast<double>(i), grid.numerator, grid.denominator});
  }
  return hash;
}

}  // namespace

Landscape::Landscape(GridProblem problem, const StopFlag& stop) : terms_(std::move(problem)) {
  check_structure(terms_);
  check_grids(terms_, stop);
  terms_.divisors.resize(num_objectives(), 1);
  simplify(terms_.products, terms_.coefficients, num_objectives(), stop);
  simplify(terms_.constraints.products, terms_.constraints.coefficients.items, 1, stop);
  negate_minimised(terms_);
  for (size_t i = 0; i < num_objectives(); ++i) {
    stop.check();
    const Grid grid = terms_.grids[i];
    units_.push_back(
        {power_of_ten(std::max(-grid.exponent, 0)) * grid.numerator,
         power_of_ten(std::max(grid.exponent, 0)) * grid.denominator * terms_.divisors[i],
         terms_.offsets[i] / terms_.divisors[i]});
    statistics_.push_back(measure(i));
    if (!(step(i) > 0) || !std::isfinite(units_[i].numerator * static_cast<double>(magnitude(i))) ||
        !(step(i) * static_cast<double>(magnitude(i)) + std::abs(terms_.offsets[i]) < 1e301)) {
      throw std::invalid_argument("the values of an objective would overflow or underflow");
    }
    ideal_.push_back(to_point(i, static_cast<double>(ceiling_of(terms_, i))));
  }
  symmetric_ = is_symmetric(terms_);
  fingerprint_ = fingerprint_of(terms_, stop);
}

std::vector<size_t> Landscape::broken_constraints(const Bits& solution) const {
  std::vector<size_t> broken;
  for (size_t i = 0; i < terms_.constraints.size(); ++i) {
    if (violation(i, constraint_sum(terms_.constraints, i, solution)) > 0) broken.push_back(i);
  }
  return broken;
}

bool Landscape::has_exact_points() const {
  constexpr double kMostSteps = 0x1p48;  // Leaves room for the roundings on the way there and back.
  for (size_t i = 0; i < num_objectives(); ++i) {
    const double steps = static_cast<double>(magnitude(i)) + std::abs(to_value(i, 0));
    if (rounding(i) != 0 || steps > kMostSteps) return false;
  }
  return true;
}

Landscape::Statistics Landscape::measure(size_t objective) const {
  const size_t d = num_objectives();
  double mean = 0;
  double variance = 0;
  Wide magnitude = 0;
  Wide at_zeros = 0;
  for_each_table(terms_, [&](Span<const Variable> scope, const Value* table) {
    const auto share = 1 / static_cast<double>(size_t{1} << scope.size());
    const Value first = table[objective];  // Measuring from here avoids cancellation.
    double sum = 0;
    double squares = 0;
    Value largest = 0;
    for (size_t i = objective; i < d << scope.size(); i += d) {
      const auto offset = static_cast<double>(table[i] - first);
      sum += offset;
      squares += offset * offset;
      largest = std::max(largest, std::abs(table[i]));
    }
    mean += static_cast<double>(first) + sum * share;
    variance += (squares - sum * sum * share) * share;
    magnitude += largest;
    at_zeros += first;
  });
  for (size_t i = 0; i < terms_.products.size(); ++i) {
    const Value coefficient = terms_.coefficients[i * d + objective];
    const size_t length = terms_.products[i].size();
    const double chance = length < 64 ? 1 / static_cast<double>(std::uint64_t{1} << length) : 0;
    const auto real = static_cast<double>(coefficient);
    mean += real * chance;
    // A long product seldom holds at random, but a search can make it hold.
    variance += real * real * std::max(chance, 1.0 / 16) * (1 - chance);
    magnitude += std::abs(coefficient);
    if (std::all_of(terms_.products[i].begin(), terms_.products[i].end(), is_negated))
      at_zeros += coefficient;
  }
  require_in_range(magnitude);
  return {mean, std::sqrt(std::max(variance, 1.0)), static_cast<Value>(magnitude),
          static_cast<Value>(at_zeros)};
}

Value Landscape::first_value_from(size_t objective, double point) const {
  Value first = -magnitude(objective);
  for (Value last = magnitude(objective) + 1; first < last;) {
    const Value middle = first + (last - first) / 2;
    if (to_point(objective, static_cast<double>(middle)) >= point) {
      last = middle;
    } else {
      first = middle + 1;
    }
  }
  return first;
}

std::vector<double> Landscape::mean_point() const {
  std::vector<double> point(num_objectives());
  for (size_t i = 0; i < num_objectives(); ++i) point[i] = to_point(i, mean(i));
  return point;
}

std::vector<Value> Landscape::at_zeros() const {
  std::vector<Value> values(num_objectives());
  for (size_t i = 0; i < values.size(); ++i) values[i] = statistics_[i].at_zeros;
  return values;
}

GridProblem Landscape::problem() const {
  GridProblem result = terms_;
  negate_minimised(result);
  return result;
}

std::vector<Value> Landscape::evaluate(const Bits& solution) const {
  const size_t d = num_objectives();
  std::vector<Value> values(d);
  const auto add = [&](const Value* vector) {
    for (size_t i = 0; i < d; ++i) values[i] += vector[i];
  };
  for_each_table(terms_, [&](Span<const Variable> scope, const Value* table) {
    add(table + table_index(scope, solution) * d);
  });
  for (size_t i = 0; i < terms_.products.size(); ++i) {
    if (all_hold(terms_.products[i], solution)) add(&terms_.coefficients[i * d]);
  }
  return values;
}

double Landscape::violation(const Bits& solution) const {
  double total = 0;
  for (size_t i = 0; i < terms_.constraints.size(); ++i) {
    total += violation(i, constraint_sum(terms_.constraints, i, solution));
  }
  return total;
}

double Landscape::violation(size_t constraint, Value sum) const {
  const Value lower = terms_.constraints.lower[constraint];
  const Value upper = terms_.constraints.upper[constraint];
  if (lower <= sum && sum <= upper) return 0;
  const Grid grid = terms_.constraint_grids[constraint];
  const Value bound = sum < lower ? lower : upper;
  const double given = (sum < lower ? terms_.given_lower : terms_.given_upper)[constraint];
  const auto in_units = [&](Value steps) { return grid.to_number(static_cast<double>(steps)); };
  // Subtracting on the grid is exact, so that 0.3 is short of 0.4 by 0.1.
  const double distance = in_units(bound) == given ? in_units(bound - sum) : given - in_units(sum);
  return std::max(std::numeric_limits<double>::min(), std::abs(distance));
}

Value constraint_sum(const Constraints<Value>& constraints, size_t index, const Bits& solution) {
  const auto& rows = constraints.coefficients;
  Value sum = 0;
  for (size_t term = rows.starts[index]; term < rows.starts[index + 1]; ++term) {
    if (all_hold(constraints.products[term], solution)) sum += rows.items[term];
  }
  return sum;
}

}  // namespace hammingball
