// Each operator of the search, against enumeration or a fresh evaluation.
#include <future>
#include <iostream>
#include <numeric>

#include "expect.hpp"
#include "family.hpp"
#include "hammingball/search/operators/assignment_graph.hpp"
#include "hammingball/search/operators/continuation.hpp"
#include "hammingball/search/operators/ejection_chain.hpp"
#include "hammingball/search/penalties/constraint_weights.hpp"
#include "hammingball/search/steps/steps.hpp"

namespace hammingball {
namespace {

using Check = std::function<void(Operators&, Run&)>;

/// Runs a check on one worker, which stands on a random solution with equal weights.
void on(const Family& family, const Check& check, const Parameters& parameters = {}) {
  const auto landscape = family.build();
  Run run({std::nullopt, std::uint64_t{1} << 50U}, 0, parameters);
  Findings findings(*landscape);
  const auto flips = std::make_shared<const Neighbourhood>(
      landscape, NeighbourhoodOptions{1, std::nullopt, 1}, run.stop_flag());
  const Traits traits = measure_traits(*flips, parameters, 1);
  const bool finished =
      Team(flips, {1, Pivot::kRandom, 5}, run, findings).work([&](Worker& worker) {
        SharedPlans plan;
        Operators all(worker, traits, plan, 0);
        worker.climber().set_weights(Weights(traits.num_objectives));
        worker.calibrate_meter(false);
        check(all, run);
      });
  expect(finished, "a check runs to its end");
}

Value sum_of(const Landscape& landscape, const Bits& solution) {
  const std::vector<Value> values = landscape.evaluate(solution);
  return std::accumulate(values.begin(), values.end(), Value{0});
}

Value sum_now(Operators& all) {
  return sum_of(all.worker.landscape(), all.worker.climber().solution());
}

/// Of the feasible solutions that differ from `base` by any choice of these sets of flips.
Value best_among(const Landscape& landscape, const Bits& base,
                 const std::vector<std::vector<Variable>>& sets) {
  Value best = std::numeric_limits<Value>::min();
  Bits solution = base;
  for (size_t rank = 1;; ++rank) {
    if (landscape.violation(solution) == 0) best = std::max(best, sum_of(landscape, solution));
    if (rank == size_t{1} << sets.size()) return best;
    for (const Variable variable : sets[lowest_bit(rank)]) solution.flip(variable);
  }
}

void go_to_diagonal(Operators& all, Variable side) {
  Bits diagonal(side * side);
  for (Variable i = 0; i < side; ++i) diagonal.flip(i * side + i);
  all.worker.go_to(diagonal);
}

void check_partition_crossover(Operators& all, Run& /*run*/) {
  const Bits first = all.worker.climber().solution();
  Bits second = first;
  std::vector<std::vector<Variable>> components;
  for (Variable start = 0; start < 80; start += 10) {
    components.push_back({start, start + 1});
    for (const Variable variable : components.back()) second.flip(variable);
  }
  all.crossover.take_components(second);
  expect(sum_now(all) == best_among(all.worker.landscape(), first, components),
         "crossover gives the best of all children");
}

void check_region(Operators& all, Run& /*run*/) {
  const Landscape& landscape = all.worker.landscape();
  std::vector<std::vector<Variable>> singles(landscape.num_variables());
  std::vector<Bits> parents(3, Bits(landscape.num_variables()));
  for (Variable variable = 0; variable < landscape.num_variables(); ++variable)
    singles[variable] = {variable};
  for (Bits& parent : parents) parent.randomise(all.worker.random());
  const Value mixed = sum_of(landscape, all.region.best_mixture(parents, 512));
  for (const Bits& parent : parents)
    expect(mixed >= sum_of(landscape, parent), "a mixture beats its parents");
  expect(sum_of(landscape, all.region.best_around(0, 100, 512)) ==
             best_among(landscape, parents[0], singles),
         "a region that holds all variables is solved exactly");
}

void check_compound_move(Operators& all, Run& /*run*/) {
  go_to_diagonal(all, 5);
  int made = 0;
  for (Variable variable = 0; variable < 25; ++variable) {
    const Bits start = all.worker.climber().solution();
    const Value before = sum_now(all);
    made += all.move.extend(variable) ? 1 : 0;
    expect(all.worker.landscape().violation(all.worker.climber().solution()) == 0,
           "a compound move keeps the rows");
    expect(all.move.gain() == static_cast<double>(sum_now(all) - before), "it knows its gain");
    all.move.undo();
    expect(start.distance(all.worker.climber().solution()) == 0, "it can be undone");
  }
  expect(made > 15, "most flips can be repaired");
}

void check_assignment_graph(Operators& all, Run& /*run*/) {
  go_to_diagonal(all, 5);
  AssignmentGraph(all.worker).cancel_cycles(all.metropolis, nullptr, kInfinity);
  std::array<Variable, 5> columns{0, 1, 2, 3, 4};
  Value best = 0;
  do {
    Bits solution(25);
    for (Variable row = 0; row < 5; ++row) solution.flip(5 * row + columns[row]);
    best = std::max(best, sum_of(all.worker.landscape(), solution));
  } while (std::next_permutation(columns.begin(), columns.end()));
  expect(sum_now(all) == best, "cancelling cycles ends at the best assignment");
}

void check_constraint_weights(Operators& all, Run& /*run*/) {
  const Landscape& landscape = all.worker.landscape();
  ConstraintWeights weights(all.worker.climber());
  weights.reset();
  for (int flip = 0; flip < 100; ++flip) {
    const auto variable = static_cast<Variable>(all.worker.random().below(25));
    const double foreseen = weights.gain(variable);
    const double before = landscape.violation(all.worker.climber().solution());
    weights.flip(variable);
    all.worker.flip(variable);
    expect(
        std::abs(before - landscape.violation(all.worker.climber().solution()) - foreseen) < 1e-6,
        "with weights of 1, a flip's gain is the fall in violation");
  }
}

void check_metropolis(Operators& all, Run& /*run*/) {
  Bits ones(all.worker.landscape().num_variables());
  ones.complement();
  all.worker.go_to(ones);
  expect(!all.worker.climber().feasible(), "all ones break the budget");
  all.metropolis.draw_penalties(10);
  all.metropolis.quench(nullptr);
  expect(all.worker.climber().feasible() && all.worker.archive().size() != 0,
         "a quench ends within the budget, and reports");
}

void check_annealer(Operators& all, Run& /*run*/) {
  Climber& climber = all.worker.climber();
  all.worker.climb_quietly();
  const Value climbed = sum_now(all);
  const double temperature = all.annealer.initial_temperature();
  double accepted = 0;
  double losing = 0;
  for (Variable variable = 0; variable < climber.solution().size(); ++variable) {
    if (climber.gain(variable) >= 0) continue;
    accepted += std::exp(climber.gain(variable) / temperature);
    losing += 1;
  }
  expect(std::abs(accepted / losing - 0.1) < 0.01,
         "the initial temperature accepts a tenth of the losing moves");
  all.annealer.cool({temperature}, all.worker.now() + seconds_of_moves(20'000));
  expect(sum_now(all) > climbed && !climber.choose(), "an anneal ends at a better local optimum");
}

Batch batch_of_corners(Operators& all) {
  Batch batch;
  for (unsigned lane = 0; lane < kNumLanes; ++lane) {
    Subproblem& corner = all.mesh[2 * lane / kNumLanes];
    corner.solution = all.worker.climber().solution();
    if (corner.objectives.empty()) all.visitor.enter(corner);
    batch.subproblems.push_back(&corner);
    batch.solutions.push_back(corner.solution);
  }
  return batch;
}

void check_continuation_and_sampler(Operators& all, Run& /*run*/) {
  batch_of_corners(all);
  const size_t before = all.worker.archive().size();
  continue_from(all.worker, all.mesh[0], all.mesh[1].direction, kInfinity);
  expect(all.worker.climber().objectives()[1] > all.mesh[0].objectives[1] &&
             all.worker.archive().size() > before + 10,
         "continuation moves towards its target, and reports on the way");
  for (int start = 0; start < 20; ++start) {
    start % 2 == 0 ? static_cast<void>(all.sampler.start_anywhere())
                   : static_cast<void>(all.sampler.start_beside_hole());
    const auto point = all.worker.landscape().to_point(all.worker.climber().objectives());
    const std::vector<double> known = all.worker.archive().front().living_points().coordinates;
    bool is_known = false;
    for (size_t first = 0; first < known.size(); first += point.size())
      is_known = is_known || std::equal(point.begin(), point.end(), &known[first]);
    expect(is_known, "a walk starts on a point of the front");
  }
}

void check_lanes(Operators& all, Run& /*run*/) {
  const Batch batch = batch_of_corners(all);
  all.lanes.load(batch.subproblems);
  all.lanes.cool({1, 0, false}, 100 * all.lanes.pass_time());
  for (const unsigned lane : {0U, kNumLanes - 1}) {
    expect(batch.subproblems[lane]->lead_of(
               all.worker.landscape().evaluate(all.lanes.solution(lane))) > 0,
           "each lane anneals its own subproblem");
  }
}

void check_stop_during_an_anneal(Operators& all, Run& run) {
  Batch batch = batch_of_corners(all);
  const auto step = lane_annealing(all);
  step->improve(batch, all.worker.now());
  const std::uint64_t moves = all.worker.moves();
  const auto stopper = std::async(std::launch::async, [&] {
    while (run.moves() < moves + 30'000) std::this_thread::yield();
    run.stop(StopReason::kInterrupted);
  });
  const Bits before = all.worker.climber().solution();
  try {
    step->improve(batch, kInfinity);
  } catch (const Stopped&) {
    stopper.wait();
    expect(before.distance(all.worker.climber().solution()) != 0 &&
               all.worker.covered(all.worker.climber().objectives().data()),
           "a stop takes what the lanes have");
    return;
  }
  expect(false, "the anneal lasts until the stop");
}

/// Ten units go to four machines, and a computed column is the longest of their times.
void check_ejection_chain() {
  constexpr Column kEnd = 4;
  constexpr Value kNoBound = IntegerProblem::kNoBound;
  IntegerProblem problem{
      {0, 0, 0, 0, 0}, {10, 10, 10, 10, 99}, {0, 0, 0, 0, 1}, {}, {}, {}, {}, {0}, {1}};
  const auto add_row = [&](const std::vector<IntegerProblem::Entry>& row, Value low, Value high) {
    problem.rows.push_row(row);
    problem.row_lower.push_back(low);
    problem.row_upper.push_back(high);
  };
  add_row({{kEnd, -1}}, -kNoBound, kNoBound);
  add_row({{0, 1}, {1, 1}, {2, 1}, {3, 1}}, 10, 10);
  for (Column i = 0; i < kEnd; ++i) add_row({{i, Value{i} + 1}, {kEnd, -1}}, -kNoBound, 0);
  for (Column i = 0; i <= kEnd; ++i) problem.factors.close_row();
  const IntegerModel model(problem);
  IntegerState state(model);
  state.set(3, 10);
  state.settle();
  state.commit();
  IntegerEnergy energy(state);
  energy.set_weights({1});
  energy.set_unit(1000);
  Random random(1);
  EjectionChain chain(state, energy, random);
  for (int move = 0; move < 2000; ++move) {
    chain.extend_until(0) ? state.commit() : state.undo();
    Value total = 0;
    Value longest = 0;
    for (Column i = 0; i < kEnd; ++i) {
      total += state.value(i);
      longest = std::max(longest, (Value{i} + 1) * state.value(i));
    }
    expect(state.feasible() && total == 10, "a chain keeps an equality");
    expect(state.value(kEnd) == longest && state.sum(0) == -longest, "a maximum is up to date");
  }
  expect(state.value(kEnd) == 6, "transfers reach the least makespan");
}

/// Small whole numbers make many ties, within one thread's news and between them.
void check_sifting() {
  constexpr size_t kObjectives = 3;
  Random random(1);
  Archive sifted(kObjectives);
  Archive merged(kObjectives);
  for (size_t level = 12; level < 40; ++level) {
    std::vector<Archive> news(4, Archive(kObjectives));
    for (size_t offer = 0; offer < 200; ++offer) {
      const auto first = static_cast<double>(random.below(level / 2));
      const auto second = static_cast<double>(random.below(12));
      const size_t total = level / 3 + random.below(2);
      const std::array point{first, second, static_cast<double>(total) - first - second};
      Trail trail(64);
      trail.replace().randomise(random);
      if (!merged.covers(point.data())) news[offer % 4].add(point.data(), &trail);
    }
    std::vector<Archive::Sifting> siftings(news.size());
    for (size_t i = 0; i < news.size(); ++i) siftings[i] = sifted.sift(news, i);
    sifted.merge_sifted(news, siftings);
    for (const Archive& each : news) merged.merge(each);

    const std::vector<Slot> ours = sifted.front().sorted_slots();
    const std::vector<Slot> theirs = merged.front().sorted_slots();
    expect(sifted.size() == merged.size() && ours.size() == theirs.size(), "as many points");
    std::array solutions{Bits(64), Bits(64)};
    for (size_t i = 0; i < ours.size(); ++i) {
      sifted.journal().read(ours[i], solutions[0]);
      merged.journal().read(theirs[i], solutions[1]);
      expect(solutions[0].distance(solutions[1]) == 0, "sifting keeps what merging keeps");
    }
  }
}

void check_all() {
  check_sifting();
  check_ejection_chain();
  const Family random = Family(200, 2, 100).tables(4, 199);
  const Family assignment = Family(25, 2, 50).tables(1, 1).assignment(5);
  on(Family(80, 2, 100).tables(2, 1), check_partition_crossover);
  on(Family(11, 2, 100).tables(3, 2), check_region);
  on(assignment, check_compound_move);
  on(assignment, check_assignment_graph);
  on(assignment, check_constraint_weights);
  on(Family(60, 2, 50).tables(2, 4).budget(), check_metropolis);
  on(random, check_annealer);
  on(random, check_continuation_and_sampler);
  on(random, check_lanes);
  Parameters endless;
  endless.set("lanes_long_passes", 1000);
  on(random, check_stop_during_an_anneal, endless);
}

}  // namespace
}  // namespace hammingball

int main() try { hammingball::check_all(); } catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
