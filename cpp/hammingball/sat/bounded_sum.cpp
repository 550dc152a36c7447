#include "hammingball/sat/bounded_sum.hpp"

namespace hammingball {

BoundedSum::BoundedSum(Cnf& cnf, Totalizers& totalizers, std::vector<Counter> counters, Value low,
                       Value high, double allowance)
    : totalizers_(totalizers), low_(low), high_(high), window_{high + 1, -(low + 1)} {
  for (const Counter& counter : counters)
    window_.slack += counter.weight * (totalizers.largest(counter.node) - counter.skipped);
  std::stable_sort(counters.begin(), counters.end(),
                   [](const Counter& a, const Counter& b) { return a.weight < b.weight; });

  const size_t before = totalizers.size();
  if (const auto nodes = sums_by_weight(counters, allowance)) {
    // A tree has the shorter paths, but with many different weights a chain is far smaller.
    const size_t shared = totalizers.size();
    double for_tree = allowance;
    root_ = as_tree(*nodes, for_tree);
    if (!root_) {
      totalizers.shrink_to(shared);
      encoding_ = Encoding::kChain;
      root_ = as_chain(*nodes, allowance);
    }
  }
  if (root_) return;
  totalizers.shrink_to(before);
  encoding_ = Encoding::kAdder;
  adder_.emplace(cnf, literals_of(counters));
}

/// Counters of one weight are first counted together, which keeps their values few.
std::optional<std::vector<Totalizers::Node>> BoundedSum::sums_by_weight(
    Span<const Counter> counters, double& allowance) {
  std::vector<Node> sums;
  std::vector<Node> equals;
  for (size_t i = 0; i < counters.size(); ++i) {
    const auto [node, weight, skipped] = counters[i];
    const Totalizers::Window counts{(window_.cap - 1) / weight + 1, window_.slack / weight};
    const bool is_leaf = totalizers_.largest(node) == 1;
    equals.push_back(is_leaf ? node : totalizers_.view(node, skipped, 1, counts));
    if (i + 1 < counters.size() && counters[i + 1].weight == weight) continue;
    const auto count = totalizers_.sum(equals, counts, allowance);
    if (!count) return std::nullopt;
    sums.push_back(totalizers_.view(*count, 0, weight, window_));
    equals.clear();
  }
  return sums;
}

std::optional<BoundedSum::Root> BoundedSum::as_tree(Span<const Node> nodes, double& allowance) {
  if (nodes.size() == 1) return Root{nodes[0], nodes[0]};
  const size_t half = nodes.size() / 2;
  const auto left = totalizers_.sum({nodes.data(), half}, window_, allowance);
  const auto right = totalizers_.sum({&nodes[half], nodes.size() - half}, window_, allowance);
  return left && right ? std::optional(Root{*left, *right}) : std::nullopt;
}

std::optional<BoundedSum::Root> BoundedSum::as_chain(Span<const Node> nodes, double& allowance) {
  std::optional<Node> lighter = nodes[0];
  for (size_t i = 1; lighter && i + 1 < nodes.size(); ++i)
    lighter = totalizers_.sum(nodes[i], *lighter, window_, allowance);
  return lighter ? std::optional(Root{nodes[nodes.size() - 1], *lighter}) : std::nullopt;
}

std::vector<WeightedLiteral> BoundedSum::literals_of(Span<const Counter> counters) {
  std::vector<WeightedLiteral> literals;
  for (const auto [node, weight, skipped] : counters) {
    for (Value count = 0; count < totalizers_.largest(node) - skipped && count * weight <= high_;
         ++count) {
      literals.push_back(
          {totalizers_.at_least(node, skipped + count + 1), std::min(weight, window_.cap)});
    }
  }
  return literals;
}

SatLiteral BoundedSum::at_most(Value bound) {
  if (adder_) return adder_->at_most(bound);
  const auto [left, right] = root_.value();
  return -(left == right ? totalizers_.at_least(left, bound + 1)
                         : totalizers_.at_least(left, right, bound + 1));
}

}  // namespace hammingball
