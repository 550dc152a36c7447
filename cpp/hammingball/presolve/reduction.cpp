#include "hammingball/presolve/reduction.hpp"

#include "hammingball/presolve/propagation.hpp"

namespace hammingball {
namespace {

/// Appends the product's images as a row, and returns true, unless it can no longer hold.
bool substitute_product(Span<const Literal> product, const Images& images,
                        Ragged<Literal>& products) {
  const auto is_false = [&](Literal literal) { return image_of(images, literal) == kNever; };
  if (std::any_of(product.begin(), product.end(), is_false)) return false;
  for (const Literal literal : product) {
    if (const Literal image = image_of(images, literal); image != kAlways)
      products.items.push_back(image);
  }
  products.close_row();
  return true;
}

void substitute_objectives(const GridProblem& source, const Images& images, GridProblem& target,
                           const StopFlag& stop) {
  const size_t d = source.maximise.size();
  // An array of gigabytes that grew would be moved for longer than a stop may wait.
  target.tables.reserve(source.tables.size());
  target.coefficients.reserve(source.coefficients.size());
  std::vector<Variable> scope;
  for_each_table(source, [&](Span<const Variable> old_scope, const Value* table) {
    // Each new variable toggles the bits of the old ones that it stands for.
    std::array<size_t, kMaxTableWidth> toggles{};
    size_t at_zero = 0;
    scope.clear();
    for (size_t j = 0; j < old_scope.size(); ++j) {
      const Literal image = images[old_scope[j]];
      if (is_constant(image) ? image == kAlways : is_negated(image)) at_zero |= size_t{1} << j;
      if (is_constant(image)) continue;
      const auto place = static_cast<size_t>(
          std::find(scope.begin(), scope.end(), variable_of(image)) - scope.begin());
      if (place == scope.size()) scope.push_back(variable_of(image));
      toggles[place] |= size_t{1} << j;
    }
    target.scopes.push_row(scope);
    for (size_t entry = 0; entry < size_t{1} << scope.size(); ++entry) {
      stop.check();
      size_t old_entry = at_zero;
      for (size_t rest = entry; rest != 0; rest &= rest - 1) old_entry ^= toggles[lowest_bit(rest)];
      for (size_t i = 0; i < d; ++i) target.tables.push_back(table[old_entry * d + i]);
    }
  });
  for (size_t product = 0; product < source.products.size(); ++product) {
    stop.check();
    if (!substitute_product(source.products[product], images, target.products)) continue;
    for (size_t i = 0; i < d; ++i)
      target.coefficients.push_back(source.coefficients[product * d + i]);
  }
}

void close_constraint(Value lower, Value upper, const Grid& grid, GridProblem& target) {
  target.constraints.coefficients.close_row();
  target.constraints.lower.push_back(lower);
  target.constraints.upper.push_back(upper);
  target.constraint_grids.push_back(grid, 0);
  target.given_lower.push_back(grid.to_number(static_cast<double>(lower)));
  target.given_upper.push_back(grid.to_number(static_cast<double>(upper)));
}

/// Rows over the same weights and variables, in either direction, become one with two bounds.
void add_linear(const Inequalities& rows, const Images& images, const Grids& grids,
                GridProblem& target, const StopFlag& stop) {
  // A row is turned round, by taking the opposite literals, if its first one is negative.
  const auto turn = [&](size_t row) { return rows.addends[row][0].literal & 1U; };
  std::vector<std::pair<std::uint64_t, std::uint32_t>> by_hash(rows.size());
  for (std::uint32_t row = 0; row < rows.size(); ++row) {
    stop.check();
    std::uint64_t hash = 0;
    for (const Addend addend : rows.addends[row]) {
      hash = Random(hash + static_cast<std::uint64_t>(addend.weight), addend.literal ^ turn(row))
                 .next();
    }
    by_hash[row] = {hash, row};
  }
  std::sort(by_hash.begin(), by_hash.end(), [&](auto a, auto b) { return stop.check(), a < b; });

  std::vector<Value> lower(rows.size());
  std::vector<Value> upper(rows.size(), kMaxMagnitude);
  Bits repeats(rows.size());
  for (size_t i = 0, first = 0; i < by_hash.size(); ++i) {
    stop.check();
    const size_t row = by_hash[i].second;
    const auto addends = rows.addends[row];
    const unsigned turned = turn(row) ^ turn(first);
    const bool same =
        i > 0 && std::equal(addends.begin(), addends.end(), rows.addends[first].begin(),
                            rows.addends[first].end(), [&](Addend a, Addend b) {
                              return Addend{a.literal ^ turned, a.weight} == b;
                            });
    repeats.set(row, same);
    if (!same) first = row;
    if (!same || turned == 0) {
      lower[first] = std::max(lower[first], rows.rows[row].need);
    } else {
      Value total = 0;
      for (const Addend addend : addends) total += addend.weight;
      upper[first] = std::min(upper[first], total - rows.rows[row].need);
    }
  }

  for (size_t row = 0; row < rows.size(); ++row) {
    stop.check();
    if (repeats[row]) continue;
    for (const Addend addend : rows.addends[row]) {
      target.constraints.coefficients.items.push_back(addend.weight);
      target.constraints.products.push_row(std::array{image_of(images, addend.literal)});
    }
    close_constraint(lower[row], upper[row], grids[rows.rows[row].constraint], target);
  }
}

void add_nonlinear(const GridProblem& source, size_t index, const Images& images,
                   GridProblem& target) {
  const auto& constraints = source.constraints;
  Ragged<Literal> products;
  std::vector<Value> coefficients;
  Value least = 0;
  Value most = 0;
  for (size_t term = constraints.coefficients.starts[index];
       term < constraints.coefficients.starts[index + 1]; ++term) {
    if (!substitute_product(constraints.products[term], images, products)) continue;
    const Value coefficient = coefficients.emplace_back(constraints.coefficients.items[term]);
    const bool constant = products[products.size() - 1].empty();
    least += constant ? coefficient : std::min<Value>(coefficient, 0);
    most += constant ? coefficient : std::max<Value>(coefficient, 0);
  }
  const Value lower = constraints.lower[index];
  const Value upper = constraints.upper[index];
  if (most < lower || least > upper || lower > upper) throw Contradiction(index);
  if (lower <= least && most <= upper) return;
  for (size_t term = 0; term < products.size(); ++term) {
    target.constraints.coefficients.items.push_back(coefficients[term]);
    target.constraints.products.push_row(products[term]);
  }
  close_constraint(lower, upper, source.constraint_grids[index], target);
}

}  // namespace

GridProblem without_terms(const Landscape& landscape, size_t num_variables) {
  // The terms are maximised already, and the points must stay as they are.
  const GridProblem& source = landscape.terms();
  GridProblem target;
  target.num_variables = num_variables;
  target.maximise.assign(landscape.num_objectives(), true);
  target.divisors = source.divisors;
  target.grids = source.grids;
  target.offsets = source.offsets;
  return target;
}

GridProblem constraints_only(const Landscape& landscape, Span<const std::uint32_t> indices) {
  const GridProblem& source = landscape.terms();
  const auto& constraints = source.constraints;
  GridProblem target;
  target.maximise = {true};
  target.divisors = {1};
  target.grids.push_back({}, 0);
  target.offsets = {0};
  constexpr Variable kUnread = std::numeric_limits<Variable>::max();
  std::vector<Variable> places(landscape.num_variables(), kUnread);
  for (const size_t index : indices) {
    if (index >= constraints.size()) throw std::invalid_argument("there is no such constraint");
    for (size_t term = constraints.coefficients.starts[index];
         term < constraints.coefficients.starts[index + 1]; ++term) {
      for (const Literal literal : constraints.products[term]) {
        Variable& place = places[variable_of(literal)];
        if (place == kUnread) place = static_cast<Variable>(target.num_variables++);
        target.constraints.products.items.push_back(2 * place + (literal & 1U));
      }
      target.constraints.products.close_row();
      target.constraints.coefficients.items.push_back(constraints.coefficients.items[term]);
    }
    close_constraint(constraints.lower[index], constraints.upper[index],
                     source.constraint_grids[index], target);
  }
  target.num_variables = std::max<size_t>(target.num_variables, 1);
  return target;
}

GridProblem reduced_problem(const Landscape& landscape, const Images& images, size_t num_variables,
                            const Inequalities& rows, const std::vector<std::uint32_t>& nonlinear,
                            const StopFlag& stop) {
  const GridProblem& source = landscape.terms();
  GridProblem target = without_terms(landscape, num_variables);
  substitute_objectives(source, images, target, stop);
  add_linear(rows, images, source.constraint_grids, target, stop);
  for (const size_t index : nonlinear) {
    stop.check();
    add_nonlinear(source, index, images, target);
  }
  return target;
}

}  // namespace hammingball
