#include "hammingball/sat/adder.hpp"

#include <array>
#include <deque>

namespace hammingball {

Adder::Adder(Cnf& cnf, Span<const WeightedLiteral> addends) : cnf_(cnf) {
  Value total = 0;
  for (const auto addend : addends) total += addend.weight;
  std::deque<SatLiteral> carries;
  for (size_t digit = 0; total >> digit != 0; ++digit) {
    std::deque<SatLiteral> column = std::exchange(carries, {});
    for (const auto [literal, weight] : addends) {
      if ((weight >> digit & 1) != 0) column.push_back(literal);
    }
    const auto take = [&] {
      if (column.empty()) return -cnf_.truth();
      const SatLiteral first = column.front();
      column.pop_front();
      return first;
    };
    while (column.size() > 1) {
      const std::array inputs{take(), take(), take()};
      const auto [low, carry] = add_three(inputs[0], inputs[1], inputs[2]);
      column.push_back(low);
      carries.push_back(carry);
    }
    digits_.push_back(take());
  }
}

std::pair<SatLiteral, SatLiteral> Adder::add_three(SatLiteral a, SatLiteral b, SatLiteral c) {
  const SatLiteral low = cnf_.new_variable();
  const SatLiteral carry = cnf_.new_variable();
  for (const SatLiteral sign : {1, -1}) {
    const auto add = [&](SatLiteral w, SatLiteral x, SatLiteral y, SatLiteral z) {
      cnf_.add({sign * w, sign * x, sign * y, sign * z});
    };
    add(-a, -b, -c, low);
    add(-a, b, c, low);
    add(a, -b, c, low);
    add(a, b, -c, low);
    for (const auto& [x, y] : {std::pair{a, b}, std::pair{a, c}, std::pair{b, c}})
      cnf_.add({-sign * x, -sign * y, sign * carry});
  }
  return {low, carry};
}

/// The sum is too large if it has a digit that the bound lacks, and all the bound's above that.
SatLiteral Adder::at_most(Value bound) const {
  if (bound >> digits_.size() != 0) return cnf_.truth();
  std::vector<SatLiteral> clause{-cnf_.new_variable()};
  for (size_t digit = digits_.size(); digit-- > 0;) {
    clause.push_back(-digits_[digit]);
    if ((bound >> digit & 1) != 0) continue;
    cnf_.add(clause);
    clause.pop_back();
  }
  return -clause[0];
}

}  // namespace hammingball
