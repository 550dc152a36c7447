// The rounded kernels against enumeration, and their vector forms against the portable ones.
#include <iostream>

#include "expect.hpp"
#include "family.hpp"
#include "hammingball/lanes/folded_lanes.hpp"
#include "hammingball/lanes/lanes.hpp"
#include "hammingball/lanes/rounded_tables.hpp"

namespace hammingball {
namespace {

void unmetered(size_t /*cells*/) {}

double weight_of(unsigned lane, size_t objective) { return Random(lane, objective).uniform() / 30; }

void anneal(LaneSet& lanes, const Landscape& landscape, int passes) {
  Random random(1);
  Bits start(landscape.num_variables());
  for (unsigned lane = 0; lane < kNumLanes; ++lane) {
    start.randomise(random);
    lanes.set_solution(lane, start);
    for (size_t i = 0; i < landscape.num_objectives(); ++i)
      lanes.set_weight(lane, i, weight_of(lane, i));
  }
  for (int left = passes; left-- > 0;) lanes.pass(2.0 * left / passes, random, unmetered);
}

void expect_alike(LaneSet& vectors, LaneSet& portable, const Landscape& landscape) {
  anneal(vectors, landscape, 4);
  anneal(portable, landscape, 4);
  for (unsigned lane = 0; lane < kNumLanes; ++lane)
    expect(vectors.solution(lane).distance(portable.solution(lane)) == 0, "the same flips");
  expect(!vectors.can_measure() || vectors.measure(0, unmetered) == portable.measure(0, unmetered),
         "the same measures");
}

void check_instruction_sets() {
#if defined(__aarch64__) || defined(__AVX2__)
  expect(use_vectors(), "a build for vector instructions uses them");
#endif
  for (Variable width = 2; width <= LanePlan::kWidestTable; ++width) {
    const auto landscape =
        Family(20, 1 + width % 4, 0).tables(width, 19).products(2, width, 19).build();
    const LanePlan plan(*landscape);
    Lanes vectors(plan);
    Lanes portable(plan, {}, false);
    expect_alike(vectors, portable, *landscape);
  }
  for (const size_t d : {1, 3}) {
    const auto landscape = Family(100, d, 0).products(3, 2, 99).build();
    const Folding folding(*landscape);
    FoldedLanes vectors(folding, {0.5, {1, 0.25}});
    FoldedLanes portable(folding, {0.5, {1, 0.25}}, false);
    expect_alike(vectors, portable, *landscape);
  }
}

/// A cut has no ground, so spins of three neighbours fold too.
std::shared_ptr<const Landscape> random_cut(Variable n, size_t edges, size_t d) {
  Problem<double> problem;
  problem.num_variables = n;
  problem.maximise.assign(d, true);
  Random random(edges, d);
  for (size_t edge = 0; edge < edges; ++edge) {
    const auto first = static_cast<Variable>(random.below(n));
    problem.scopes.push_row(
        std::array{first, static_cast<Variable>((first + 1 + random.below(n - 1)) % n)});
    problem.tables.resize(problem.tables.size() + 4 * d);
    double* const table = &problem.tables[4 * d * edge];
    for (size_t i = 0; i < d; ++i)
      table[d + i] = table[2 * d + i] = static_cast<double>(random.below(199)) - 99;
  }
  return std::make_shared<const Landscape>(std::move(problem));
}

/// Returns whether it had both folds and a core.
bool check_folding(const Landscape& landscape) {
  const Folding folding(landscape);
  FoldedLanes lanes(folding, {0.5, {}});
  anneal(lanes, landscape, 30);
  const auto core_of = [&](const Bits& solution) {
    size_t index = 0;
    for (const Variable spin : folding.core()) index = 2 * index + (solution[spin] ? 1 : 0);
    return index;
  };
  for (const unsigned lane : {3U, 22U}) {
    const auto sum_of = [&](const Bits& solution) {
      const std::vector<Value> values = landscape.evaluate(solution);
      double sum = 0;
      for (size_t i = 0; i < values.size(); ++i)
        sum += weight_of(lane, i) * static_cast<double>(values[i]);
      return sum;
    };
    std::vector<double> best(size_t{1} << folding.core().size(), -kInfinity);
    Bits solution(landscape.num_variables());
    for (size_t rank = 1; rank <= size_t{1} << solution.size(); ++rank) {
      best[core_of(solution)] = std::max(best[core_of(solution)], sum_of(solution));
      solution.flip(lowest_bit(rank) % solution.size());
    }
    const size_t core = core_of(lanes.solution(lane));
    expect(sum_of(lanes.solution(lane)) > best[core] - 1e-4, "the folded spins are at their best");
    for (size_t bit = 1; bit < best.size(); bit *= 2)
      expect(best[core ^ bit] < best[core] + 1e-2, "no flip in the core gains, with its folds");
  }
  return !folding.core().empty() && !folding.folds().empty();
}

void check_foldings() {
  int mixed = 0;
  for (size_t edges = 12; edges < 36; edges += 2)
    mixed += check_folding(*random_cut(11, edges, 1 + edges % 3)) ? 1 : 0;
  for (Variable n = 8; n < 12; ++n)
    mixed += check_folding(*Family(n, 2, 100).tables(2, n - 1).products(1, 2, 3).build()) ? 1 : 0;
  expect(mixed >= 6, "most cases have folds and a core");
}

void check_rounded_tables() {
  const auto landscape = Family(30, 2, 1000).tables(9, 29).products(2, 3, 29).tables(2, 5).build();
  const ByteTables bytes(*landscape);
  RoundedTables tables(bytes);
  Random random(1);
  Weights weights(2);
  weights.aim(*landscape, std::array{0.3, 0.7});
  const auto sum_of = [&](const Bits& x) {
    return weights.rough_dot(landscape->evaluate(x).data());
  };
  for (int trial = 0; trial < 10; ++trial) {
    Bits solution(30);
    solution.randomise(random);
    tables.load(solution, weights);
    expect(tables.offer({0, 30, 1e9}, 7, random) == 7 && tables.solution().distance(solution) == 7,
           "it makes no more flips than it may");
    while (tables.offer({0, 30, 0}, 30, random) != 0) solution = tables.solution();
    const double reached = sum_of(solution);
    for (Variable variable = 0; variable < 30; ++variable) {
      solution.flip(variable);
      expect(sum_of(solution) < reached + 4 * tables.error(weights),
             "cold passes end at a local optimum, but for rounding");
      solution.flip(variable);
    }
  }
}

/// The bucket grows and shrinks between picks, so that some foreseen places no longer hold.
void check_random_pivot() {
  constexpr Move kMoves = 64;
  constexpr int kRounds = 3000;
  UniformRandom buckets(100'000, {100'000}, StopFlag::never());
  for (Move move = 0; move < 40; ++move) buckets.insert(0, move);
  Random random(1);
  std::array<std::array<int, kMoves>, 2> counts{};
  for (int round = 0; round < kRounds; ++round) {
    for (int pick = 0; pick < 10; ++pick) ++counts[0][buckets.pick(0, random)];
    for (Move move = 40; move < kMoves; ++move) buckets.insert(0, move);
    for (int pick = 0; pick < 16; ++pick) ++counts[1][buckets.pick(0, random)];
    for (Move move = 40; move < kMoves; ++move) buckets.remove(0, move);
  }
  expect(buckets.forecast(0) != nullptr, "it foresees its picks");
  for (Move move = 0; move < kMoves; ++move) {
    expect(std::abs(counts[0][move] - (move < 40 ? kRounds / 4 : 0)) <= (move < 40 ? 110 : 0) &&
               std::abs(counts[1][move] - kRounds / 4) <= 110,
           "each move is picked as often, to within four standard deviations");
  }
}

}  // namespace
}  // namespace hammingball

int main() try {
  hammingball::check_instruction_sets();
  hammingball::check_foldings();
  hammingball::check_rounded_tables();
  hammingball::check_random_pivot();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
