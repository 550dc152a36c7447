// The engine's parts on adjacent MNK landscapes with K = 3 and q = 100.
#include <benchmark/benchmark.h>

#include "hammingball/archive/archive.hpp"
#include "hammingball/climber/climber.hpp"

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

void by_size_and_radius(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgNames({"n", "r"})->ArgsProduct({{10'000, 100'000}, {1, 2, 3}});
}

// NOLINTBEGIN: the library's macros
BENCHMARK(move_enumeration)->Apply(by_size_and_radius);
BENCHMARK(restart)->Apply(by_size_and_radius);
BENCHMARK_CAPTURE(one_move, random, Pivot::kRandom)->Apply(by_size_and_radius);
BENCHMARK_CAPTURE(one_move, recent, Pivot::kRecent)->Apply(by_size_and_radius);
BENCHMARK(archive_insertion)
    ->ArgNames({"n", "d"})
    ->ArgsProduct({{10'000, 1'000'000}, {2, 3, 5}})
    ->Iterations(50'000);
// NOLINTEND

}  // namespace
}  // namespace hammingball
