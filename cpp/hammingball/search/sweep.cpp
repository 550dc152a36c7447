#include "hammingball/search/sweep.hpp"

#include <cstdio>

#include "hammingball/search/anchor_search.hpp"
#include "hammingball/search/exchanges.hpp"
#include "hammingball/search/pareto_local_search.hpp"
#include "hammingball/search/penalty_annealing.hpp"
#include "hammingball/search/weighting_walk.hpp"

namespace hammingball {
namespace {

/// Steps that are judged by the points that they add, and take turns in short slices.
class Fillers {
 public:
  /// Returns a number of points to credit it with, beyond those that it added.
  using Step = std::function<double(double deadline)>;

  Fillers(Worker& worker, const SweepOptions& options) : worker_(worker), options_(options) {}

  void add(const char* name, Step step) {
    if (!options_.uses(name)) return;
    steps_.push_back(std::move(step));
    names_.push_back(name);
    portfolio_ = Portfolio(steps_.size(), KNOB(FMEM, 0.9));
  }

  /// Returns the share of hypervolume gained. On a front of N points in d objectives, one more
  /// gains about N^(-d/(d-1)).
  double run(double deadline) {
    const std::uint64_t kept_before = worker_.kept();
    const double slice = (deadline - worker_.now()) / KNOB(SLICES, 16);
    std::vector<double> t(steps_.size()), k(steps_.size());
    while (!steps_.empty() && worker_.now() < deadline) {
      const size_t choice = portfolio_.next();
      const std::uint64_t kept = worker_.kept();
      const double start = worker_.now();
      const double credit = steps_[choice](std::min(start + slice, deadline));
      worker_.spend(Worker::kMoveEffort);
      // A step that has nothing to do must not be asked again at once.
      const double cost = std::max(worker_.now() - start, slice / 2);
      portfolio_.record(choice, credit + static_cast<double>(worker_.kept() - kept), cost);
      t[choice] += worker_.now() - start; k[choice] += double(worker_.kept() - kept);
    }
    if (KNOB(TRACE, 0)) { for (size_t i = 0; i < t.size(); ++i) std::fprintf(stderr, "  %s %.3f:%g", names_[i], t[i], k[i]); std::fprintf(stderr, " -> %zu\n", worker_.archive().size()); }
    const auto d = static_cast<double>(std::max<size_t>(worker_.landscape().num_objectives(), 2));
    const auto points = static_cast<double>(worker_.archive().size() + 1);
    return KNOB(FILL, 0.1) * static_cast<double>(worker_.kept() - kept_before) * portable_exp(-d / (d - 1) * portable_log(points));
  }

 private:
  Worker& worker_;
  const SweepOptions& options_;
  std::vector<Step> steps_;
  std::vector<const char*> names_;
  Portfolio portfolio_{0, 0};
};

/// Calls round(length) with lengths that grow, so that a short run is coarse but complete.
template <class Round>
[[noreturn]] void run_rounds(Worker& worker, double first_length, Round round) {
  const double kGrowth = KNOB(GROWTH, 3);
  for (double length = first_length;; length *= kGrowth) {
    // One long anneal beats two short ones, so a round that would leave too little takes it all.
    const double left = 0.99 * worker.time_left();
    length = std::max(length * (1 + kGrowth / 2) > left ? left : length, first_length);
    round(length);
    // Even where no step finds a move to make, a move limit must come.
    worker.flip(static_cast<Variable>(worker.random().below(worker.landscape().num_variables())));
  }
}

[[noreturn]] void sweep_unconstrained(Worker& worker, const SweepOptions& options) {
  const double start = worker.now();
  AnchorSearch anchors(worker, options);
  const double first_length = KNOB(FIRST, 6) * (worker.now() - start);
  const size_t d = worker.landscape().num_objectives();
  if (d == 1) run_rounds(worker, first_length, [&](double length) { anchors.deepen(worker.now() + length); });

  ParetoLocalSearch neighbours(worker);
  Fillers fillers(worker, options);
  fillers.add("pls", [&](double deadline) { return neighbours.run(deadline) ? KNOB(CREDIT, 2) : 0.0; });
  if (d > 2) fillers.add("roaming", [&](double deadline) { anchors.roam(deadline); return 0.0; });
  double filling_share = 0.05;
  run_rounds(worker, first_length, [&](double length) {
    const double begin = worker.now();
    const std::uint64_t kept_before = worker.kept();
    double deepened = std::max(anchors.deepen(begin + (1 - filling_share) * length), 0.0);
    // An anchor that only catches up with the archive gains the front nothing.
    deepened *= std::min(static_cast<double>(worker.kept() - kept_before) / static_cast<double>(worker.archive().size() + 1), 1.0);
    const double middle = worker.now();
    if (KNOB(TRACE, 0)) std::fprintf(stderr, "%.3f deepen %.3f gain %.3g points %zu", begin, middle - begin, deepened, worker.archive().size());
    const double filled = fillers.run(middle + filling_share * length);
    // The next round is shared by what each part gained for its time.
    const double deepening = deepened * (worker.now() - middle);
    const double filling = filled * (middle - begin);
    filling_share = deepening + filling > 0 ? std::clamp(filling / (deepening + filling), 0.03, 0.95) : 0.9;
  });
}

[[noreturn]] void sweep_constrained(Worker& worker, const SweepOptions& options) {
  const double start = worker.now();
  Departures departures(worker);
  WeightingWalk walk(worker, departures);
  PenaltyAnnealing annealing(worker, departures);
  Exchanges exchanges(worker, departures);
  ParetoLocalSearch neighbours(worker);
  Fillers fillers(worker, options);
  fillers.add("weighting", [&](double deadline) { walk.run(deadline); return 0.0; });
  fillers.add("annealing", [&](double deadline) { annealing.run(deadline); return 0.0; });
  fillers.add("pls", [&](double deadline) { return neighbours.run(deadline) ? KNOB(CREDIT, 2) : 0.0; });
  if (exchanges.applicable()) fillers.add("exchanges", [&](double deadline) { exchanges.run(deadline); return 0.0; });
  worker.report();
  departures.depart();
  run_rounds(worker, 256 * (worker.now() - start), [&](double length) { fillers.run(worker.now() + length); });
}

}  // namespace

void sweep(Worker& worker, const SweepOptions& options) {
  worker.climber().set_radius(options.climb_radius);
  if (worker.landscape().constrained()) sweep_constrained(worker, options);
  sweep_unconstrained(worker, options);
}

}  // namespace hammingball
