#include "hammingball/sat/totalizers.hpp"

#include <numeric>

namespace hammingball {
namespace {

bool has_no_holes(const std::vector<Value>& values) {
  return !values.empty() && values.back() - values.front() + 1 == static_cast<Value>(values.size());
}

}  // namespace

Totalizers::Node Totalizers::add(Tally tally) {
  nodes_.push_back(std::move(tally));
  return static_cast<Node>(nodes_.size() - 1);
}

Totalizers::Node Totalizers::leaf(SatLiteral literal) { return add({1, {1}, {literal}}); }

Totalizers::Node Totalizers::view(Node node, Value skipped, Value weight, Window window) {
  Tally tally{weight * (largest(node) - skipped), {}, {}, node, 0, skipped, weight};
  for (const Value count : nodes_[node].values) {
    const Value value = weight * (count - skipped);
    if (value <= 0 || value < tally.largest - window.slack) continue;
    tally.values.push_back(std::min(value, window.cap));
    if (value >= window.cap) break;
  }
  return add(std::move(tally));
}

std::optional<Totalizers::Node> Totalizers::sum(Node left, Node right, Window window,
                                                double& allowance) {
  if (nodes_[left].values.size() > nodes_[right].values.size()) std::swap(left, right);
  const Tally& few = nodes_[left];
  const Tally& many = nodes_[right];
  allowance -= static_cast<double>((few.values.size() + 1) * (many.values.size() + 1));
  if (allowance < 0) return std::nullopt;
  const Value largest = few.largest + many.largest;
  auto values = sums_of(few, many, std::max<Value>(largest - window.slack, 1), window.cap);
  std::vector<SatLiteral> outputs(values.size());
  return add({largest, std::move(values), std::move(outputs), left, right});
}

std::optional<Totalizers::Node> Totalizers::sum(Span<const Node> nodes, Window window,
                                                double& allowance) {
  if (nodes.size() == 1) return nodes[0];
  const size_t half = nodes.size() / 2;
  const auto left = sum({nodes.data(), half}, window, allowance);
  const auto right = left ? sum({&nodes[half], nodes.size() - half}, window, allowance) : left;
  return right ? sum(*left, *right, window, allowance) : right;
}

std::vector<Value> Totalizers::sums_of(const Tally& few, const Tally& many, Value lowest,
                                       Value cap) const {
  const auto counts_from_one = [](const Tally& tally) {
    return has_no_holes(tally.values) && tally.values[0] == 1;
  };
  if (counts_from_one(few) && counts_from_one(many)) {
    const Value highest = std::min(few.values.back() + many.values.back(), cap);
    std::vector<Value> values(static_cast<size_t>(std::max<Value>(highest - lowest + 1, 1)));
    std::iota(values.begin(), values.end(), std::min(lowest, highest));
    return values;
  }
  std::vector<Value> values;
  std::vector<Value> shifted;
  std::vector<Value> merged;
  for (size_t i = 0; i <= few.values.size(); ++i) {
    cnf_.stop().check();
    shifted.clear();
    for (size_t j = 0; j <= many.values.size() && (shifted.empty() || shifted.back() < cap); ++j) {
      const Value value = (i == 0 ? 0 : few.values[i - 1]) + (j == 0 ? 0 : many.values[j - 1]);
      if (value >= std::min(lowest, cap)) shifted.push_back(std::min(value, cap));
    }
    merged.clear();
    std::set_union(values.begin(), values.end(), shifted.begin(), shifted.end(),
                   std::back_inserter(merged));
    values.swap(merged);
  }
  return values;
}

SatLiteral Totalizers::at_least(Node node, Value value) { return define_all(output(node, value)); }

SatLiteral Totalizers::at_least(Node left, Node right, Value value) {
  const SatLiteral result = cnf_.new_variable();
  undefined_.push_back({left, right, value, result});
  return define_all(result);
}

SatLiteral Totalizers::output(Node node, Value value) {
  if (value <= 0) return cnf_.truth();
  Tally& tally = nodes_[node];
  if (tally.weight != 0) return output(tally.left, tally.skipped + (value - 1) / tally.weight + 1);
  const auto place = std::lower_bound(tally.values.begin(), tally.values.end(), value);
  if (place == tally.values.end()) return -cnf_.truth();
  SatLiteral& literal = tally.outputs[place - tally.values.begin()];
  if (literal == 0) {
    literal = cnf_.new_variable();
    undefined_.push_back({tally.left, tally.right, *place, literal});
  }
  return literal;
}

/// One clause for each least way in which the two sides can make up the value.
void Totalizers::define(Undefined what) {
  const std::vector<Value>& parts = nodes_[what.left].values;
  const Value least_part = what.value - largest(what.right);
  SatLiteral last_rest = -cnf_.truth();
  const auto add_way = [&](Value part) {
    const SatLiteral rest = output(what.right, what.value - part);
    if (std::exchange(last_rest, rest) != rest)
      cnf_.add({-output(what.left, part), -rest, what.output});
  };
  if (least_part <= 0) add_way(0);
  for (auto part = std::lower_bound(parts.begin(), parts.end(), least_part);
       part != parts.end() && last_rest != cnf_.truth(); ++part)
    add_way(*part);
}

SatLiteral Totalizers::define_all(SatLiteral result) {
  while (!undefined_.empty()) {
    const Undefined what = undefined_.back();
    undefined_.pop_back();
    define(what);
  }
  return result;
}

}  // namespace hammingball
