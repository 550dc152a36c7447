// Prints a digest of some seeded searches, which must be the same on every platform.
#include <cstring>
#include <iostream>

#include "family.hpp"
#include "hammingball/search/strategy.hpp"
#include "hammingball/solve.hpp"

namespace hammingball {
namespace {

/// Of the points, their solutions and the gap, to the last bit.
std::uint64_t digest_of(const Outcome& outcome) {
  std::uint64_t digest = 0;
  const auto absorb = [&](auto number) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &number, sizeof bits);
    digest = Random(digest, bits).next();
  };
  const Front& front = outcome.front.front();
  Bits solution(outcome.front.journal().num_variables());
  for (const Slot slot : front.sorted_slots()) {
    std::for_each_n(front[slot], front.num_objectives(), absorb);
    outcome.front.journal().read(slot, solution);
    std::for_each(solution.words().begin(), solution.words().end(), absorb);
  }
  absorb(outcome.gap.value_or(-1));
  return digest;
}

/// Amounts from 0 to 7 with a fixed total and two objectives, in whole numbers and in bits.
std::pair<std::shared_ptr<const Landscape>, std::shared_ptr<const IntegerModel>> amounts() {
  constexpr Column kCount = 12;
  constexpr Value kTotal = 40;
  constexpr Value kNoBound = IntegerProblem::kNoBound;
  Random random(1);
  IntegerProblem whole{
      {},     {},    {}, {}, {}, {-kNoBound, -kNoBound, kTotal}, {kNoBound, kNoBound, kTotal},
      {0, 0}, {1, 1}};
  Problem<double> bits;
  bits.num_variables = size_t{3} * kCount;
  bits.maximise = {true, true};
  std::array<std::vector<IntegerProblem::Entry>, 3> rows;
  for (Column column = 0; column < kCount; ++column) {
    whole.lower.push_back(0);
    whole.upper.push_back(7);
    whole.ranks.push_back(0);
    whole.factors.close_row();
    for (size_t i = 0; i < 3; ++i)
      rows[i].push_back({column, i < 2 ? static_cast<Value>(1 + random.below(50)) : 1});
    for (unsigned bit = 0; bit < 3; ++bit) {
      const std::array literal{2 * (3 * column + bit)};
      bits.products.push_row(literal);
      for (size_t i = 0; i < 2; ++i)
        bits.coefficients.push_back(static_cast<double>(rows[i].back().coefficient << bit));
      bits.constraints.products.push_row(literal);
      bits.constraints.coefficients.items.push_back(1U << bit);
    }
  }
  for (const auto& row : rows) whole.rows.push_row(row);
  bits.constraints.coefficients.close_row();
  bits.constraints.lower = bits.constraints.upper = {kTotal};
  return {std::make_shared<const Landscape>(bits), std::make_shared<const IntegerModel>(whole)};
}

void search_all() {
  std::set<std::string> idle_steps = step_names();
  const auto run = [&](const char* name, const std::shared_ptr<const Landscape>& landscape,
                       SolveOptions options, std::uint64_t moves) {
    options.limits = {std::nullopt, moves};
    options.seed = 7;
    const Outcome outcome = solve(landscape, options);
    for (const StepReport& step : outcome.steps) {
      if (step.moves != 0) idle_steps.erase(step.name);
    }
    std::cout << name << ": " << outcome.front.size() << " points, " << outcome.moves
              << " moves, digest " << digest_of(outcome) << '\n';
  };
  const auto search = [&](const char* name, const Family& family, Algorithm algorithm,
                          std::uint64_t moves, size_t threads = 1,
                          std::optional<Pivot> pivot = {}) {
    SolveOptions options;
    options.algorithm = algorithm;
    options.threads = threads;
    options.pivot = pivot;
    run(name, family.build(), options, moves);
  };

  const Family chain = Family(300, 2, 100).tables(4, 3);
  search("multi-start", chain, Algorithm::kMultistart, 10'000);
  search("best improvement", chain, Algorithm::kMultistart, 10'000, 1, Pivot::kBest);
  search("chain", chain, Algorithm::kSweep, 300'000);
  search("reals on two threads", Family(150, 2, 0).tables(5, 149), Algorithm::kSweep, 300'000, 2);
  search("three objectives", Family(60, 3, 9999).products(3, 3, 59), Algorithm::kSweep, 60'000);
  search("dense", Family(256, 2, 100).products(40, 2, 255), Algorithm::kSweep, 15'000);
  search("six objectives", Family(50, 6, 100).tables(3, 49), Algorithm::kSweep, 40'000, 2);
  search("wide tables", Family(40, 2, 100).tables(9, 39), Algorithm::kSweep, 15'000);
  search("folded", Family(200, 2, 100).tables(2, 199), Algorithm::kSweep, 100'000);
  search("budget", Family(120, 2, 50).tables(2, 4).budget(), Algorithm::kSweep, 100'000);
  search("assignment", Family(64, 2, 50).tables(1, 1).assignment(8), Algorithm::kSweep, 30'000);
  search("proof", Family(60, 2, 100).tables(3, 4), Algorithm::kAuto, 1'000'000);
  search("bound", Family(150, 3, 0).tables(3, 3), Algorithm::kAuto, 40'000);
  SolveOptions focused;
  focused.algorithm = Algorithm::kSweep;
  const auto chained = chain.build();
  focused.region = {chained->mean_point(), {kInfinity, kInfinity}};
  for (size_t i = 0; i < 2; ++i) focused.region.floor[i] += 6 * chained->spread(i);
  run("region", chained, focused, 60'000);
  SolveOptions mixed;
  mixed.algorithm = Algorithm::kSweep;
  const auto [bits, integers] = amounts();
  mixed.integers = integers;
  run("integers", bits, mixed, 30'000);
  if (!idle_steps.empty()) throw std::runtime_error("no search tried " + *idle_steps.begin());
}

}  // namespace
}  // namespace hammingball

int main() try { hammingball::search_all(); } catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
