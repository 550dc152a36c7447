#include "hammingball/presolve/renumbering.hpp"

#include <iterator>

#include "hammingball/landscape/term_index.hpp"
#include "hammingball/presolve/reduction.hpp"

namespace hammingball {
namespace {

constexpr size_t kSamples = 1024;
constexpr Variable kFar = 16384;  // Variables apart, so that they are not in the cache together.
// In the best order, a third of a large cube's edges are far.
constexpr double kMostFarShare = 0.5;
// After so many variables, the search shows whether its frontier will stay a small part.
constexpr size_t kTrialVisits = 16384;
constexpr size_t kVisitsPerWaiting = 4;

bool is_scattered(const CooccurrenceGraph& graph) {
  Random random(0);
  size_t far = 0;
  for (size_t i = 0; i < kSamples; ++i) {
    const auto variable = static_cast<Variable>(random.below(graph.num_variables()));
    const Variable other = graph.random_neighbour(variable, random);
    far += std::max(variable, other) - std::min(variable, other) > kFar ? 1 : 0;
  }
  return static_cast<double>(far) > kMostFarShare * kSamples;
}

/// Empty if the graph expands too fast.
std::vector<Variable> breadth_first(const CooccurrenceGraph& graph, const StopFlag& stop) {
  const size_t n = graph.num_variables();
  std::vector<Variable> order;
  Bits reached(n);
  const auto reach = [&](Variable variable) {
    if (!reached[variable]) order.push_back(variable);
    reached.set(variable, true);
  };
  for (size_t visited = 0, root = 0; visited < n; ++visited) {
    stop.check();
    while (visited == order.size()) reach(static_cast<Variable>(root++));
    for (const Variable other : graph.neighbours(order[visited])) reach(other);
    if (visited >= kTrialVisits && kVisitsPerWaiting * (order.size() - visited) > visited)
      return {};
  }
  return order;
}

/// Copies rows of variables, or with a `shift` of 1 of literals. copy_values(row) follows each.
template <class CopyValues>
Ragged<std::uint32_t> renumber_rows(const Ragged<std::uint32_t>& rows, unsigned shift,
                                    const std::vector<Variable>& numbers, const StopFlag& stop,
                                    CopyValues copy_values) {
  const auto by_first = Ragged<std::uint32_t>::grouped(numbers.size(), stop, [&](auto emit) {
    for (std::uint32_t row = 0; row < rows.size(); ++row)
      emit(rows[row].empty() ? 0 : numbers[rows[row][0] >> shift], row);
  });
  Ragged<std::uint32_t> result;
  result.items.reserve(rows.items.size());
  for (const std::uint32_t row : by_first.items) {
    stop.check();
    for (const std::uint32_t item : rows[row])
      result.items.push_back(numbers[item >> shift] << shift | (item & shift));
    result.close_row();
    copy_values(row);
  }
  return result;
}

Substitution permutation(const std::vector<Variable>& images) {
  Substitution result{Bits(images.size()), {}};
  for (const Variable image : images) result.flips.push_row(std::array{image});
  return result;
}

}  // namespace

std::optional<Presolved> renumbered(const Landscape& landscape, const CooccurrenceGraph& graph,
                                    const StopFlag& stop) {
  const GridProblem& source = landscape.terms();
  const size_t bytes =
      sizeof(Value) * (source.tables.size() + source.coefficients.size() + landscape.num_reads());
  if (2 * bytes > memory_limit() || !is_scattered(graph)) return std::nullopt;
  const std::vector<Variable> order = breadth_first(graph, stop);
  if (order.empty()) return std::nullopt;
  std::vector<Variable> numbers(order.size());
  for (Variable number = 0; number < order.size(); ++number) numbers[order[number]] = number;

  const size_t d = landscape.num_objectives();
  GridProblem target = without_terms(landscape, order.size());
  const std::vector<const Value*> tables = table_values(source);
  target.tables.reserve(source.tables.size());
  target.scopes = renumber_rows(source.scopes, 0, numbers, stop, [&](size_t row) {
    target.tables.insert(target.tables.end(), tables[row],
                         tables[row] + (d << source.scopes[row].size()));
  });
  target.coefficients.reserve(source.coefficients.size());
  target.products = renumber_rows(source.products, 1, numbers, stop, [&](size_t row) {
    std::copy_n(&source.coefficients[row * d], d, std::back_inserter(target.coefficients));
  });
  return Presolved{std::make_shared<const Landscape>(std::move(target), stop), permutation(numbers),
                   permutation(order)};
}

}  // namespace hammingball
