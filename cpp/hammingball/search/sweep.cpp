#include "hammingball/search/sweep.hpp"

#include <cstdio>

#include "hammingball/search/anchor_search.hpp"
#include "hammingball/search/exchanges.hpp"
#include "hammingball/search/pareto_local_search.hpp"
#include "hammingball/search/penalty_annealing.hpp"
#include "hammingball/search/weighting_walk.hpp"

namespace hammingball {
namespace {

struct Step {
  const char* name;
  /// Works until a deadline on the worker's clock, and estimates the share of hypervolume gained.
  std::function<double(double deadline)> run;
};

/// A step that is judged by the points that it adds. On a front of N points in d objectives, one
/// more gains about N^(-d/(d-1)) of the hypervolume.
template <class Run>
Step filling(const char* name, Worker& worker, Run run) {
  return {name, [&worker, run](double deadline) {
            const std::uint64_t kept_before = worker.kept();
            run(deadline);
            const auto d =
                static_cast<double>(std::max<size_t>(worker.landscape().num_objectives(), 2));
            const auto points = static_cast<double>(worker.archive().size() + 1);
            return static_cast<double>(worker.kept() - kept_before) *
                   portable_exp(-d / (d - 1) * portable_log(points)) * KNOB(FILL, 0.25);
          }};
}

template <class Prepare>
[[noreturn]] void run_rounds(Worker& worker, const SweepOptions& options, std::vector<Step> steps,
                             double first_length, Prepare prepare) {
  const double kGrowth = KNOB(GROWTH, 3);
  const auto disabled = [&](const Step& step) { return options.disabled.count(step.name) != 0; };
  steps.erase(std::remove_if(steps.begin(), steps.end(), disabled), steps.end());
  Portfolio portfolio(steps.size(), KNOB(MEMORY, 0.5));
  for (double planned = first_length;; planned *= kGrowth) {
    prepare();
    // One long anneal beats two short ones, so a round that would leave too little takes it all.
    const double left = 0.99 * worker.time_left();
    planned = std::max(planned * (1 + kGrowth / 2) > left ? left : planned, first_length);
    std::vector<double> shares;
    for (size_t i = 0; i < steps.size(); ++i) shares.push_back(portfolio.share(i));
    const double end = worker.now() + planned;
    double share_left = 1;
    for (size_t i = 0; i < steps.size(); ++i) {
      const double start = worker.now();
      const double length =
          std::max(end - start, planned * share_left / 8) * shares[i] / share_left;
      const double gain = steps[i].run(start + length);
      if (KNOB(TRACE, 0))
        std::fprintf(stderr, "%.3f %s share %.2f took %.4f gain %.3g points %zu\n", start,
                     steps[i].name, shares[i], worker.now() - start, gain, worker.archive().size());
      portfolio.record(i, gain, std::max(worker.now() - start, length / 8));
      share_left -= shares[i];
    }
    worker.flip(static_cast<Variable>(worker.random().below(worker.landscape().num_variables())));
  }
}

[[noreturn]] void sweep_unconstrained(Worker& worker, const SweepOptions& options) {
  const double start = worker.now();
  AnchorSearch anchors(worker, options.disabled.count("crossover") == 0);
  ParetoLocalSearch neighbours(worker);
  std::vector<Step> steps{
      {"reheats", [&](double deadline) { return anchors.anneal_repeatedly(deadline); }},
      {"annealing", [&](double deadline) { return anchors.anneal_once(deadline); }},
      {"kicks", [&](double deadline) { return anchors.kick(deadline); }}};
  const size_t d = worker.landscape().num_objectives();
  if (d > 2)
    steps.push_back(filling("roaming", worker, [&](double deadline) { anchors.roam(deadline); }));
  if (d > 1)
    steps.push_back(filling("pls", worker, [&](double deadline) { neighbours.run(deadline); }));
  run_rounds(worker, options, steps, KNOB(FIRST, 8) * (worker.now() - start),
             [&] { anchors.prepare_round(); });
}

[[noreturn]] void sweep_constrained(Worker& worker, const SweepOptions& options) {
  const double start = worker.now();
  Departures departures(worker);
  WeightingWalk walk(worker, departures);
  PenaltyAnnealing annealing(worker, departures);
  Exchanges exchanges(worker, departures);
  ParetoLocalSearch neighbours(worker);
  worker.report();
  departures.depart();
  std::vector<Step> steps{
      filling("annealing", worker, [&](double deadline) { annealing.run(deadline); }),
      filling("weighting", worker, [&](double deadline) { walk.run(deadline); }),
      filling("pls", worker, [&](double deadline) { neighbours.run(deadline); })};
  if (exchanges.applicable()) {
    steps.push_back(
        filling("exchanges", worker, [&](double deadline) { exchanges.run(deadline); }));
  }
  run_rounds(worker, options, steps, 64 * (worker.now() - start), [] {});
}

}  // namespace

void sweep(Worker& worker, const SweepOptions& options) {
  worker.climber().set_radius(options.climb_radius);
  if (worker.landscape().constrained()) sweep_constrained(worker, options);
  sweep_unconstrained(worker, options);
}

}  // namespace hammingball
