// The engine's parts: the lanes on random terms, and the rest on adjacent MNK with K = 3, q = 100.
#include <benchmark/benchmark.h>

#include <set>

#include "hammingball/archive/archive.hpp"
#include "hammingball/climber/climber.hpp"
#include "hammingball/lanes/folded_lanes.hpp"
#include "hammingball/lanes/lanes.hpp"
#include "hammingball/lanes/rounded_tables.hpp"

namespace hammingball {
namespace {

std::shared_ptr<const Landscape> adjacent_mnk(std::int64_t size, std::int64_t objectives = 2) {
  const auto n = static_cast<Variable>(size);
  Problem<double> problem;
  problem.num_variables = n;
  problem.maximise.assign(static_cast<size_t>(objectives), true);
  Random random(1);
  for (Variable i = 0; i < n; ++i) {
    problem.scopes.push_row(std::array{i, (i + 1) % n, (i + 2) % n, (i + 3) % n});
    for (int j = 0; j < 16 * objectives; ++j) {
      problem.tables.push_back(static_cast<double>(random.below(100)));
    }
  }
  return std::make_shared<const Landscape>(std::move(problem));
}

Climber make_climber(std::shared_ptr<const Landscape> landscape, std::int64_t radius, Pivot pivot) {
  const NeighbourhoodOptions options{static_cast<size_t>(radius), std::nullopt, 1};
  return {std::make_shared<const Neighbourhood>(std::move(landscape), options), pivot, Random(1)};
}

void move_enumeration(benchmark::State& state) {
  const auto landscape = adjacent_mnk(state.range(0));
  const CooccurrenceGraph graph(*landscape);
  MoveCensus census(*landscape, graph, 1);
  for (int size = 1; size <= state.range(1); ++size) census.grow();
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(ConnectedMoves(graph, census.counts()).num_moves());
  }
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(census.num_moves()));
}

void restart(benchmark::State& state) {
  Climber climber = make_climber(adjacent_mnk(state.range(0)), state.range(1), Pivot::kRandom);
  while (state.KeepRunning()) {
    climber.reset_at_random();
    for (int size = 2; size <= state.range(1); ++size) {
      climber.score_size(static_cast<size_t>(size));
    }
  }
}

void one_move(benchmark::State& state, Pivot pivot) {
  Climber climber = make_climber(adjacent_mnk(state.range(0)), state.range(1), pivot);
  climber.reset_at_random();
  while (state.KeepRunning()) {
    if (const auto choice = climber.choose()) {
      climber.take(*choice);
    } else {
      state.PauseTiming();
      climber.reset_at_random();
      state.ResumeTiming();
    }
  }
}

/// Points on a plane, so that every one is kept, each with a solution one flip from the last.
void archive_insertion(benchmark::State& state) {
  const auto d = static_cast<size_t>(state.range(1));
  Archive archive(d);
  Trail trail(static_cast<size_t>(state.range(0)));
  Random random(1);
  std::vector<double> point(d);
  while (state.KeepRunning()) {
    draw_direction(random, point);
    trail.flip(static_cast<Variable>(random.below(trail.solution().size())));
    benchmark::DoNotOptimize(archive.add(point.data(), &trail));
  }
}

constexpr Variable kSize = 10'000;

struct RandomTerms {
  bool products;  // Each in one objective; a table is in all.
  size_t width;
  size_t per_variable;
};

Landscape random_landscape(RandomTerms terms, size_t d) {
  Problem<double> problem;
  problem.num_variables = kSize;
  problem.maximise.assign(d, true);
  Random random(1);
  for (size_t term = 0; term < terms.per_variable * kSize; ++term) {
    std::set<Variable> scope;
    while (scope.size() < terms.width) scope.insert(static_cast<Variable>(random.below(kSize)));
    if (terms.products) {
      for (const Variable variable : scope)
        problem.products.items.push_back(2 * variable + random.next() % 2);
      problem.products.close_row();
      for (size_t i = 0; i < d; ++i) problem.coefficients.push_back(term % d == i ? -100 : 0);
    } else {
      problem.scopes.push_row(scope);
      for (size_t i = 0; i < d << terms.width; ++i)
        problem.tables.push_back(static_cast<double>(random.below(100)));
    }
  }
  return Landscape(std::move(problem));
}

void count_offers(benchmark::State& state, size_t per_iteration) {
  state.counters["per_offer"] = {
      static_cast<double>(per_iteration),
      benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

/// HAMMINGBALL_PORTABLE=1 gives the other path.
void time_passes(benchmark::State& state, LaneSet& lanes, size_t spins) {
  Random random(1);
  for (unsigned lane = 0; lane < kNumLanes; ++lane) {
    for (std::int64_t i = 0; i < state.range(0); ++i)
      lanes.set_weight(lane, static_cast<size_t>(i), random.uniform() / 20);
  }
  const LaneSet::Meter unmetered = [](size_t /*cells*/) {};
  while (state.KeepRunning()) benchmark::DoNotOptimize(lanes.pass(1, random, unmetered));
  count_offers(state, kNumLanes * spins);
}

void lane_pass(benchmark::State& state, RandomTerms terms) {
  const LanePlan plan(random_landscape(terms, static_cast<size_t>(state.range(0))));
  Lanes lanes(plan);
  time_passes(state, lanes, kSize);
}

/// Per spin of the core.
void folded_pass(benchmark::State& state, RandomTerms terms) {
  const Folding folding(random_landscape(terms, static_cast<size_t>(state.range(0))));
  FoldedLanes lanes(folding, {0.3, {}});
  time_passes(state, lanes, folding.core().size());
}

/// At about the temperature where an anneal starts.
void table_pass(benchmark::State& state, RandomTerms terms) {
  const auto d = static_cast<size_t>(state.range(0));
  const ByteTables bytes(random_landscape(terms, d));
  RoundedTables tables(bytes);
  tables.load(Bits(kSize), Weights(d));
  Random random(1);
  const MetropolisPass pass{0, kSize, 32 * std::sqrt(static_cast<float>(d))};
  while (state.KeepRunning()) benchmark::DoNotOptimize(tables.offer(pass, kSize, random));
  count_offers(state, kSize);
}

void by_objectives(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgName("d")->DenseRange(1, 3);
}

void by_size_and_radius(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgNames({"n", "r"})->ArgsProduct({{10'000, 100'000}, {1, 2, 3}});
}

// NOLINTBEGIN: the library's macros
BENCHMARK(move_enumeration)->Apply(by_size_and_radius);
BENCHMARK(restart)->Apply(by_size_and_radius);
BENCHMARK_CAPTURE(one_move, random, Pivot::kRandom)->Apply(by_size_and_radius);
BENCHMARK_CAPTURE(one_move, recent, Pivot::kRecent)->Apply(by_size_and_radius);
BENCHMARK_CAPTURE(one_move, best, Pivot::kBest)->Apply(by_size_and_radius);
BENCHMARK(archive_insertion)
    ->ArgNames({"n", "d"})
    ->ArgsProduct({{10'000, 1'000'000}, {2, 3, 5}})
    ->Iterations(50'000);
BENCHMARK_CAPTURE(lane_pass, pairs, RandomTerms{false, 2, 3})->Apply(by_objectives);
BENCHMARK_CAPTURE(lane_pass, tables_of_3, RandomTerms{false, 3, 1})->Apply(by_objectives);
BENCHMARK_CAPTURE(lane_pass, tables_of_4, RandomTerms{false, 4, 1})->Apply(by_objectives);
BENCHMARK_CAPTURE(lane_pass, tables_of_5, RandomTerms{false, 5, 1})->Apply(by_objectives);
BENCHMARK_CAPTURE(lane_pass, tables_of_6, RandomTerms{false, 6, 1})->Apply(by_objectives);
BENCHMARK_CAPTURE(lane_pass, tables_of_7, RandomTerms{false, 7, 1})->Apply(by_objectives);
BENCHMARK_CAPTURE(lane_pass, tables_of_8, RandomTerms{false, 8, 1})->Apply(by_objectives);
BENCHMARK_CAPTURE(lane_pass, tables_of_9, RandomTerms{false, 9, 1})->Apply(by_objectives);
BENCHMARK_CAPTURE(lane_pass, clauses_of_3, RandomTerms{true, 3, 8})->Apply(by_objectives);
BENCHMARK_CAPTURE(lane_pass, clauses_of_5, RandomTerms{true, 5, 2})->Apply(by_objectives);
BENCHMARK_CAPTURE(lane_pass, products_of_20, RandomTerms{true, 20, 1})->Apply(by_objectives);
BENCHMARK_CAPTURE(folded_pass, pairs, RandomTerms{false, 2, 3})->Apply(by_objectives);
BENCHMARK_CAPTURE(table_pass, tables_of_9, RandomTerms{false, 9, 1})->Apply(by_objectives);
BENCHMARK_CAPTURE(table_pass, tables_of_11, RandomTerms{false, 11, 1})->Apply(by_objectives);
// NOLINTEND

}  // namespace
}  // namespace hammingball
