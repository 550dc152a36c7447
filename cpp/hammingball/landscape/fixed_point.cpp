#include "hammingball/landscape/fixed_point.hpp"

#include <array>
#include <cmath>
#include <string>
#include <utility>

namespace hammingball {
namespace {

// Up to here a decimal survives the trip to a double and back.
constexpr double kLargestDecimal = 0x1p50;
constexpr auto kLargestInteger = static_cast<double>(kMaxMagnitude);

Value nearest(double number) {
  const double half = std::abs(number) < 0x1p52 ? std::copysign(0.5, number) : 0;
  return static_cast<Value>(number + half);
}

Value on_grid(double number, int exponent) {
  return nearest(exponent == 0 ? number : shift_decimal(number, exponent));
}

/// Allows a few units in the last place, for decimals that were computed rather than typed.
bool lies_on_grid(double number, int exponent) {
  const double shifted = exponent == 0 ? number : shift_decimal(number, exponent);
  const double error = std::abs(shifted - static_cast<double>(nearest(shifted)));
  return error <= std::min(0x1p-51 * std::abs(shifted), 0x1p-6);
}

template <class Numbers>
void require_finite(const Numbers& numbers, const char* name) {
  if (!std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); })) {
    throw std::invalid_argument(std::string(name) + " must be finite, but hold NaN or infinity");
  }
}

void require_no_overflow(double magnitude, const std::string& name) {
  if (!(magnitude < 1e300)) {
    throw std::invalid_argument(name + " are too large: their sum would overflow");
  }
}

Span<const double> column(const Array<double>& vectors, size_t objective) {
  if (vectors.empty()) return {};
  return {vectors.data() + objective, vectors.size() - objective};
}

DecimalGrid objective_grid(const Problem<double>& problem, size_t objective) {
  const size_t d = problem.maximise.size();
  double magnitude = 0;
  for_each_table(problem, [&](Span<const Variable> scope, const double* table) {
    double largest = 0;
    for (size_t i = objective; i < d << scope.size(); i += d) {
      largest = std::max(largest, std::abs(table[i]));
    }
    magnitude += largest;
  });
  for (size_t i = objective; i < problem.coefficients.size(); i += d) {
    magnitude += std::abs(problem.coefficients[i]);
  }
  require_no_overflow(magnitude,
                      "the tables and coefficients of objective " + std::to_string(objective));
  return find_grid({column(problem.tables, objective), column(problem.coefficients, objective)}, d,
                   magnitude);
}

/// Takes out the constants, and the level of each table that lies far from zero. They would
/// otherwise use up the digits that the differences between solutions need.
double remove_offset(Problem<double>& problem, size_t objective) {
  const size_t d = problem.maximise.size();
  double offset = 0;
  double lost = 0;  // What rounding took from the sum so far.
  const auto take = [&](double level) {
    const double sum = offset + level;
    lost += std::abs(offset) >= std::abs(level) ? offset - sum + level : level - sum + offset;
    offset = sum;
  };
  for_each_table(problem, [&](Span<const Variable> scope, double* table) {
    const double level = table[objective];
    for (size_t i = objective; i < d << scope.size(); i += d) {
      if (std::abs(table[i] - level) > std::abs(level) / 64) return;
    }
    for (size_t i = objective; i < d << scope.size(); i += d) table[i] -= level;
    take(level);
  });
  for (size_t i = 0; i < problem.products.size(); ++i) {
    if (problem.products[i].empty()) {
      take(std::exchange(problem.coefficients[i * d + objective], 0));
    }
  }
  return offset + lost;
}

Array<Value> vectors_on_grid(const Array<double>& vectors, const std::vector<int>& exponents) {
  Array<Value> result(vectors.size());
  for (size_t i = 0; i < vectors.size();) {
    for (const int exponent : exponents) {
      result[i] = on_grid(vectors[i], exponent);
      ++i;
    }
  }
  return result;
}

/// The bound in grid steps, moved `outward` (-1 for a lower bound) to the last sum that meets it.
Value bound_on_grid(double bound, DecimalGrid grid, Value outward, size_t num_terms) {
  const double shifted = shift_decimal(bound, grid.exponent);
  if (std::abs(shifted) >= static_cast<double>(kMaxMagnitude)) {
    return shifted > 0 ? kMaxMagnitude : -kMaxMagnitude;
  }
  // Rounded coefficients are each off by half a step, which must not break 1/3 + 1/3 + 1/3 = 1.
  if (!grid.exact) return nearest(shifted) + outward * static_cast<Value>(num_terms / 2 + 1);
  if (lies_on_grid(bound, grid.exponent)) return nearest(shifted);
  return static_cast<Value>(outward < 0 ? std::ceil(shifted) : std::floor(shifted));
}

void add_constraints(Constraints<double> source, GridProblem& result) {
  require_finite(source.coefficients.items, "constraint coefficients");
  auto& target = result.constraints;
  for (size_t i = 0; i < source.size(); ++i) {
    if (std::isnan(source.lower[i]) || std::isnan(source.upper[i])) {
      throw std::invalid_argument("constraint bounds must not be NaN");
    }
    const auto row = source.coefficients[i];
    double magnitude = 0;
    for (const double coefficient : row) magnitude += std::abs(coefficient);
    require_no_overflow(magnitude, "the constraint coefficients");
    const DecimalGrid grid = find_grid({row}, 1, magnitude);
    for (const double coefficient : row) {
      target.coefficients.items.push_back(on_grid(coefficient, grid.exponent));
    }
    target.coefficients.close_row();
    target.lower.push_back(bound_on_grid(source.lower[i], grid, -1, row.size()));
    target.upper.push_back(bound_on_grid(source.upper[i], grid, 1, row.size()));
    result.constraint_exponents.push_back(grid.exponent);
  }
  target.products = std::move(source.products);
}

}  // namespace

double power_of_ten(int exponent) {
  static constexpr auto kPowers = [] {
    std::array<double, kMaxExponent + 1> powers{1};
    for (size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
    return powers;
  }();
  return kPowers[static_cast<size_t>(exponent)];
}

DecimalGrid find_grid(const std::vector<Span<const double>>& numbers, size_t stride,
                      double magnitude) {
  double largest = 0;
  for (const auto& span : numbers) {
    for (size_t i = 0; i < span.size(); i += stride) largest = std::max(largest, std::abs(span[i]));
  }
  const auto fits = [&](int exponent) {
    // Half a step of rounding per number must still leave the sum in range.
    return exponent <= kMaxExponent &&
           shift_decimal(magnitude, exponent) <= kLargestInteger - 0x1p32 &&
           (exponent == 0 || shift_decimal(largest, exponent) <= kLargestDecimal);
  };
  int exponent = 0;
  while (!fits(exponent)) --exponent;
  for (const auto& span : numbers) {
    for (size_t i = 0; i < span.size(); i += stride) {
      for (; !lies_on_grid(span[i], exponent); ++exponent) {
        if (!fits(exponent + 1)) return {exponent, false};
      }
    }
  }
  return {exponent, true};
}

GridProblem to_fixed_point(Problem<double> problem) {
  check_structure(problem);
  require_finite(problem.tables, "tables");
  require_finite(problem.coefficients, "coefficients");
  GridProblem result;
  for (size_t objective = 0; objective < problem.maximise.size(); ++objective) {
    const DecimalGrid grid = objective_grid(problem, objective);
    const double offset = grid.exact && grid.exponent >= 0 ? 0 : remove_offset(problem, objective);
    result.offsets.push_back(offset);
    result.exponents.push_back(offset == 0 ? grid.exponent
                                           : objective_grid(problem, objective).exponent);
  }
  result.tables = vectors_on_grid(problem.tables, result.exponents);
  result.coefficients = vectors_on_grid(problem.coefficients, result.exponents);
  add_constraints(std::move(problem.constraints), result);
  result.num_variables = problem.num_variables;
  result.maximise = std::move(problem.maximise);
  result.divisors = std::move(problem.divisors);
  result.scopes = std::move(problem.scopes);
  result.products = std::move(problem.products);
  return result;
}

}  // namespace hammingball
