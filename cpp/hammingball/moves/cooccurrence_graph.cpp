#include "hammingball/moves/cooccurrence_graph.hpp"

#include <map>

namespace hammingball {
namespace {

constexpr size_t kLongestExpanded = kMaxTableWidth;

}  // namespace

CooccurrenceGraph::CooccurrenceGraph(const Landscape& landscape, const StopFlag& stop,
                                     const Ragged<Variable>& extra_scopes) {
  const GridProblem& terms = landscape.terms();
  const size_t n = landscape.num_variables();
  const size_t num_scopes = terms.scopes.size() + extra_scopes.size();
  const auto scope = [&](size_t i) {
    return i < terms.scopes.size() ? terms.scopes[i] : extra_scopes[i - terms.scopes.size()];
  };
  const size_t fixed_bytes = 16 * n + 8 * (terms.scopes.items.size() + terms.products.items.size() +
                                           extra_scopes.items.size());
  require_memory(static_cast<double>(fixed_bytes), "the co-occurrence graph");

  // Subfunctions are numbered scopes first, then products.
  const auto readers = Ragged<std::uint32_t>::grouped(n, stop, [&](auto emit) {
    for (std::uint32_t i = 0; i < num_scopes; ++i) {
      for (const Variable variable : scope(i)) emit(variable, i);
    }
    for (size_t i = 0; i < terms.products.size(); ++i) {
      if (terms.products[i].size() > kLongestExpanded) continue;
      for (const Literal literal : terms.products[i]) {
        emit(variable_of(literal), static_cast<std::uint32_t>(num_scopes + i));
      }
    }
  });
  // On a random graph the subfunctions lie all over memory.
  const auto prefetch_ahead = [&](size_t place) {
    if (place + 16 >= readers.items.size()) return;
    const size_t far = readers.items[place + 16];
    const size_t near = readers.items[place + 8];
    if (far < terms.scopes.size()) prefetch_line(&terms.scopes.starts[far]);
    if (far >= num_scopes) prefetch_line(&terms.products.starts[far - num_scopes]);
    prefetch_line(near < num_scopes ? scope(near).data()
                                    : terms.products[near - num_scopes].data());
  };
  Bits seen(n);
  for (Variable variable = 0; variable < n; ++variable) {
    stop.check();
    const auto join = [&](Variable other) {
      if (other == variable || seen[other]) return;
      neighbours_.items.push_back(other);
      seen.flip(other);
    };
    for (const std::uint32_t& term : readers[variable]) {
      prefetch_ahead(static_cast<size_t>(&term - readers.items.data()));
      if (term < num_scopes) {
        for (const Variable other : scope(term)) join(other);
      } else {
        for (const Literal literal : terms.products[term - num_scopes]) join(variable_of(literal));
      }
    }
    neighbours_.close_row_as_set();
    for (const Variable other : neighbours(variable)) seen.flip(other);
    // The edges are known only once they are found, so each doubling of their room is counted.
    if (Array<Variable>& edges = neighbours_.items; 8 * edges.size() > 7 * edges.capacity()) {
      require_memory(static_cast<double>(fixed_bytes + 8 * edges.capacity()),
                     "the co-occurrence graph");
      edges.reserve(2 * edges.capacity());
    }
  }

  for (size_t i = 0; i < terms.products.size(); ++i) {
    if (terms.products[i].size() <= kLongestExpanded) continue;
    for (const Literal literal : terms.products[i]) cliques_.items.push_back(variable_of(literal));
    cliques_.close_row();
  }
  if (num_cliques() == 0) return;
  cliques_of_ = Ragged<std::uint32_t>::grouped(n, stop, [&](auto emit) {
    for (std::uint32_t i = 0; i < num_cliques(); ++i) {
      for (const Variable variable : clique(i)) emit(variable, i);
    }
  });
}

Variable CooccurrenceGraph::random_neighbour(Variable variable, Random& random) const {
  const auto near = neighbours(variable);
  const auto cliques = cliques_of(variable);
  if (near.empty() && cliques.empty()) return variable;
  const size_t choice = random.below(near.size() + cliques.size());
  if (choice < near.size()) return near[choice];
  const auto members = clique(cliques[choice - near.size()]);
  return members[random.below(members.size())];
}

std::vector<std::uint32_t> CooccurrenceGraph::degrees(const StopFlag& stop) const {
  // Variables in the same cliques share the work of forming their union.
  std::map<std::vector<std::uint32_t>, std::vector<Variable>> by_cliques;
  for (Variable variable = 0; variable < num_variables(); ++variable) {
    const auto cliques = cliques_of(variable);
    by_cliques[{cliques.begin(), cliques.end()}].push_back(variable);
  }
  std::vector<std::uint32_t> result(num_variables());
  std::vector<size_t> seen_in(num_variables());
  size_t group = 0;
  for (const auto& [cliques, variables] : by_cliques) {
    stop.check();
    ++group;
    std::uint32_t in_union = 0;
    for (const auto index : cliques) {
      for (const Variable member : clique(index)) {
        in_union += seen_in[member] != group ? 1 : 0;
        seen_in[member] = group;
      }
    }
    for (const Variable variable : variables) {
      result[variable] = cliques.empty() ? 0 : in_union - 1;
      for (const Variable other : neighbours(variable)) {
        result[variable] += seen_in[other] != group ? 1 : 0;
      }
    }
  }
  return result;
}

}  // namespace hammingball
