// Each encoding of a sum, against the sum itself.

#include <iostream>
#include <map>

#include "expect.hpp"
#include "hammingball/sat/bounded_sum.hpp"
#include "hammingball/support/random.hpp"

namespace {

using namespace hammingball;

/// Whether unit propagation from these literals meets a conflict.
bool is_refuted(const Ragged<SatLiteral>& clauses, const std::vector<SatLiteral>& assumed) {
  constexpr SatLiteral kMostVariables = 50'000;
  std::vector<char> marks(size_t{2} * kMostVariables);
  const auto holds = [&](SatLiteral literal) -> char& {
    return marks.at(kMostVariables + literal);
  };
  for (const SatLiteral literal : assumed) holds(literal) = 1;
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (size_t step = 0; step < 2 * clauses.size(); ++step) {
      const size_t i = std::min(step, 2 * clauses.size() - 1 - step);  // There and back.
      const auto is_possible = [&](SatLiteral literal) { return holds(-literal) == 0; };
      const auto* first = std::find_if(clauses[i].begin(), clauses[i].end(), is_possible);
      if (first == clauses[i].end()) return true;
      if (std::none_of(first + 1, clauses[i].end(), is_possible))
        has_changed |= std::exchange(holds(*first), 1) == 0;
    }
  }
  return false;
}

BoundedSum::Encoding check_sum(Random& random, double allowance) {
  constexpr SatLiteral kTerms = 36;
  Cnf cnf(kTerms, 1'000'000, StopFlag::never());
  Totalizers totalizers(cnf);
  const size_t largest = random.below(2) == 0 ? 3 : 50;
  std::vector<Counter> counters;
  Value total = 0;
  for (SatLiteral variable = 1; variable <= kTerms; ++variable) {
    counters.push_back({totalizers.leaf(variable), static_cast<Value>(1 + random.below(largest))});
    total += counters.back().weight;
  }
  const auto draw = [&](Value from, Value to) {
    return from + static_cast<Value>(random.below(static_cast<size_t>(to - from + 1)));
  };
  const Value low = draw(0, total - 1);
  const Value high = draw(low, total - 1);
  const Value bound = draw(low, high);
  BoundedSum sum(cnf, totalizers, counters, low, high, allowance);
  const SatLiteral within = sum.at_most(bound);
  const Ragged<SatLiteral> clauses = cnf.take_clauses();

  for (int trial = 0; trial < 4; ++trial) {
    std::vector<SatLiteral> assumed{within};
    Value value = 0;
    for (SatLiteral variable = 1; variable <= kTerms; ++variable) {
      const bool is_set = draw(0, total) <= bound;
      value += is_set ? counters[variable - 1].weight : 0;
      // Totalizers must see a conflict from the true literals alone.
      if (is_set || sum.encoding() == BoundedSum::Encoding::kAdder)
        assumed.push_back(is_set ? variable : -variable);
    }
    expect(is_refuted(clauses, assumed) == (value > bound), "just the sums past the bound fail");
  }
  return sum.encoding();
}

}  // namespace

int main() try {
  Random random(0);
  std::map<BoundedSum::Encoding, int> cases;
  for (int count = 0; count < 80; ++count)
    ++cases[check_sum(random,
                      static_cast<double>(std::array{0, 20'000, 20'000, 1'000'000}[count % 4]))];
  for (const auto encoding :
       {BoundedSum::Encoding::kTree, BoundedSum::Encoding::kChain, BoundedSum::Encoding::kAdder})
    expect(cases[encoding] >= 5, "each encoding is tried");
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
