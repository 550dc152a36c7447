#include "hammingball/search/partition_crossover.hpp"

namespace hammingball {

PartitionCrossover::PartitionCrossover(Worker& worker)
    : worker_(worker),
      graph_(worker.climber().neighbourhood().graph()),
      pending_(graph_.num_variables()),
      chain_(graph_.num_variables()) {}

void PartitionCrossover::collect_component(Variable seed) {
  const auto take = [&](Variable variable) {
    if (!pending_[variable]) return;
    pending_.flip(variable);
    component_.push_back(variable);
  };
  component_.clear();
  take(seed);
  for (size_t i = 0; i < component_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows.
    const Variable variable = component_[i];
    for (const Variable other : graph_.neighbours(variable)) take(other);
    for (const auto index : graph_.cliques_of(variable)) {
      if (clique_seen_[index]) continue;
      clique_seen_[index] = true;
      for (const Variable other : graph_.clique(index)) take(other);
    }
    worker_.flip(variable);
  }
}

template <class Visit>
void PartitionCrossover::walk_to(const Bits& target, Visit visit) {
  Climber& climber = worker_.climber();
  climber.pause();
  clique_seen_.assign(graph_.num_cliques(), false);
  std::vector<Variable> differing;
  target.for_each_difference(climber.solution(), [&](Variable variable) {
    pending_.flip(variable);
    differing.push_back(variable);
  });
  std::vector<Value> change;
  for (const Variable seed : differing) {
    if (!pending_[seed]) continue;
    change = climber.objectives();
    collect_component(seed);
    for (size_t i = 0; i < change.size(); ++i) change[i] = climber.objectives()[i] - change[i];
    visit(component_, change);
  }
}

void PartitionCrossover::drift_towards(const Bits& other) {
  Climber& climber = worker_.climber();
  climber.pause();
  const auto flip_if_free = [&](Variable variable) {
    if (climber.solution()[variable] == other[variable] || climber.gain(variable) < 0) return;
    worker_.flip(variable);
    component_.push_back(variable);
  };
  component_.clear();
  other.for_each_difference(climber.solution(), flip_if_free);
  for (size_t i = 0; i < component_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows.
    for (const Variable neighbour : graph_.neighbours(component_[i])) flip_if_free(neighbour);
  }
}

void PartitionCrossover::improve_with(const Bits& other) {
  const auto keep_if_better = [&](const auto& variables, const std::vector<Value>& change) {
    if (worker_.climber().weights().dot(change.data()) > 0) return;
    for (const Variable variable : variables) worker_.flip(variable);
  };
  drift_towards(other);
  walk_to(other, keep_if_better);
  if (worker_.landscape().symmetric()) {  // The mirror image is as good, and splits differently.
    Bits mirrored = other;
    mirrored.complement();
    drift_towards(mirrored);
    walk_to(mirrored, keep_if_better);
  }
}

double PartitionCrossover::bridge(Anchor& from, Anchor& to) {
  struct Link {
    double price;  // What `from` loses for each unit that `to` gains.
    size_t index;
  };
  const size_t d = from.objectives.size();
  std::vector<Link> links;
  Ragged<Variable> components;
  std::vector<Value> changes;
  std::vector<Value> values = from.objectives;
  chain_.replace() = from.solution;
  const auto extend_chain = [&](Span<const Variable> variables, const Value* change) {
    for (const Variable variable : variables) chain_.flip(variable);
    for (size_t i = 0; i < d; ++i) values[i] += change[i];
  };

  size_t largest = 0;
  size_t total = 0;
  worker_.go_to(from.solution);
  walk_to(to.solution, [&](const auto& variables, const std::vector<Value>& change) {
    largest = std::max(largest, variables.size());
    total += variables.size();
    const Wide from_gain = from.weights.dot(change.data());
    const Wide to_gain = to.weights.dot(change.data());
    if (from_gain > 0) {
      extend_chain(variables, change.data());
    } else if (to_gain > 0) {
      links.push_back(
          {-static_cast<double>(from_gain) / static_cast<double>(to_gain), links.size()});
      components.push_row(variables);
      changes.insert(changes.end(), change.begin(), change.end());
    }
    if (to_gain > 0) return;
    for (const Variable variable : variables) worker_.flip(variable);
  });
  from.solution = chain_.solution();
  from.objectives = values;
  to.solution = worker_.climber().solution();
  to.objectives = worker_.climber().objectives();

  std::stable_sort(links.begin(), links.end(), [](Link a, Link b) { return a.price < b.price; });
  worker_.report();
  worker_.offer(values.data(), chain_);
  for (const Link link : links) {
    extend_chain(components[link.index], &changes[link.index * d]);
    worker_.offer(values.data(), chain_);
    worker_.spend(1);
  }
  return total == 0 ? 0 : static_cast<double>(largest) / static_cast<double>(total);
}

}  // namespace hammingball
