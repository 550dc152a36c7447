#include <iostream>

#include "hammingball/solve.hpp"

namespace hb = hammingball;

int main() try {
  // A ring of ten lamps: light many (objective 0), but few side by side (objective 1).
  hb::Problem<double> problem;
  problem.num_variables = 10;
  problem.maximise = {true, false};
  for (hb::Variable i = 0; i < 10; ++i) {
    problem.scopes.push_row(std::vector<hb::Variable>{i, (i + 1) % 10});
    problem.tables.insert(problem.tables.end(), {0, 0, 1, 0, 0, 0, 1, 1});
  }
  const auto landscape = std::make_shared<const hb::Landscape>(problem);
  hb::SolveOptions options;
  options.limits = {std::nullopt, 1'000'000};  // Moves, not seconds: the same on a busy machine.
  const hb::Outcome outcome = hb::solve(landscape, options);

  const hb::Front& front = outcome.front.front();
  for (const hb::Slot slot : front.sorted_slots()) {
    // The engine maximises, so the minimised objective comes back negated.
    std::cout << front[slot][0] << " lit, " << 0 - front[slot][1] << " side by side\n";
  }
  return outcome.exact && front.size() == 6 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
