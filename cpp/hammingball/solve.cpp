#include "hammingball/solve.hpp"

#include <future>

#include "hammingball/exact/enumeration.hpp"
#include "hammingball/exact/front_elimination.hpp"
#include "hammingball/exact/gap.hpp"
#include "hammingball/exact/weighted_optimum.hpp"
#include "hammingball/search/multistart.hpp"
#include "hammingball/search/partition_crossover.hpp"
#include "hammingball/search/sweep.hpp"

namespace hammingball {
namespace {

constexpr double kExactShare = 0.18;  // Leaves room to unwind within a fifth of the run.
constexpr double kSeedingShare = 0.4;
constexpr size_t kMaxSupportedPoints = 512;

/// Does the work on another thread, while this one answers to the monitor.
void supervise(Run& run, const Monitor& monitor, const std::function<void()>& work) {
  auto done = std::async(std::launch::async, [&] {
    try {
      work();
    } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): the run knows the reason.
    }
  });
  try {
    while (done.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
      if (monitor && !monitor(run.progress())) run.stop(StopReason::kInterrupted);
    }
  } catch (...) {
    run.stop(StopReason::kInterrupted);
    throw;
  }
  done.get();
}

class Solver {
 public:
  Solver(std::shared_ptr<const Landscape> landscape, SolveOptions options)
      : landscape_(std::move(landscape)),
        options_(std::move(options)),
        run_(options_.limits),
        findings_(landscape_->num_objectives()),
        fallback_(landscape_->num_objectives()),
        outcome_(landscape_->num_objectives()) {}

  Outcome solve(const Monitor& monitor) {
    prepare_archive();
    supervise(run_, monitor, [this] {
      prepare_fallback();
      graph_ = std::make_shared<const CooccurrenceGraph>(*landscape_, run_.stop_flag());
      if (options_.algorithm == Algorithm::kMultistart) return run_multistart();
      if (options_.algorithm == Algorithm::kExact) return run_exact();
      if (options_.algorithm == Algorithm::kExactIfCheap) return try_exact(1);
      if (options_.algorithm == Algorithm::kAuto) try_proofs();
      if (!complete_) run_sweep();
    });
    return conclude();
  }

 private:
  size_t d() const { return landscape_->num_objectives(); }

  void prepare_archive() {
    if (options_.initial) findings_.archive = std::move(*options_.initial);
    // With many objectives nearly every point is non-dominated, and the search would do nothing
    // but file them. An exact front is bounded by memory alone.
    size_t max_points = memory_limit() / (128 + 64 * d());
    if (d() >= 5 && options_.algorithm != Algorithm::kExact) {
      max_points = std::min<size_t>(max_points, 100'000);
    }
    max_points = std::max({max_points, 2 * findings_.archive.size(), d() + 1});
    findings_.archive.set_bounds(options_.max_points.value_or(max_points), memory_limit() / 8);
  }

  void add_solution(const Bits& solution, const std::vector<Value>& values,
                    Archive& archive) const {
    Trail trail(solution.size());
    trail.replace() = solution;
    archive.add(landscape_->to_point(values).data(), &trail);
  }

  /// The answer of a run that ends during set-up. Working it out then would overrun the limit.
  void prepare_fallback() {
    Bits solution(landscape_->num_variables());
    Random random(options_.seed);
    solution.randomise(random);
    if (const double violation = landscape_->violation(solution); violation > 0) {
      findings_.least_violation = violation;
    } else {
      add_solution(solution, landscape_->evaluate(solution), fallback_);
    }
  }

  /// Without a radius from the user, takes the largest up to `radius` that stores `max_moves`.
  Team make_team(size_t radius, size_t max_moves, Pivot pivot) {
    NeighbourhoodOptions wanted{radius, max_moves, options_.threads};
    if (options_.radius && outcome_.algorithm != Algorithm::kExact) {
      wanted = {*options_.radius, std::nullopt, options_.threads};
    }
    auto neighbourhood =
        std::make_shared<const Neighbourhood>(landscape_, wanted, run_.stop_flag(), graph_);
    outcome_.radius = neighbourhood->moves().radius();
    return {std::move(neighbourhood), {options_.threads, pivot, options_.seed}, run_, findings_};
  }

  void run_multistart() {
    outcome_.algorithm = Algorithm::kMultistart;
    const size_t max_moves = std::min<size_t>(16 * landscape_->num_variables() + 1024, 4'000'000);
    make_team(3, max_moves, options_.pivot.value_or(Pivot::kRandom)).work(multistart);
  }

  void run_sweep() {
    outcome_.algorithm = Algorithm::kSweep;
    const bool constrained = landscape_->constrained();
    const SweepOptions options{options_.radius.value_or(1), options_.disabled_steps};
    const Pivot pivot = constrained ? Pivot::kRandom : options_.pivot.value_or(Pivot::kRecent);
    make_team(constrained || d() == 1 ? 1 : 12, 16384, pivot).work([&](Worker& worker) {
      if (worker.index() == 0 && !constrained) connect_optima(worker);
      sweep(worker, options);
    });
  }

  void connect_optima(Worker& worker) {
    PartitionCrossover crossover(worker);
    for (size_t i = 1; i < optima_.size(); ++i) {
      Anchor from = optima_[i - 1];
      Anchor to = optima_[i];
      crossover.bridge(from, to);
    }
  }

  void run_exact() {
    Allowance allowance(run_);
    try {
      find_exact_front(allowance);
    } catch (const GaveUp&) {
      run_.stop(StopReason::kMaxMoves);
    } catch (const TooLargeError& error) {
      throw TooLargeError(std::string(error.what()) + "; use algorithm=\"sweep\"");
    }
    if (run_.moves() == 0) run_.add_moves(static_cast<std::uint64_t>(allowance.steps()));
  }

  void find_exact_front(Allowance& allowance) {
    outcome_.algorithm = Algorithm::kExact;
    const bool small = landscape_->num_variables() <= kMaxEnumeratedVariables;
    const double solutions =
        small ? std::ldexp(1, static_cast<int>(enumerated_variables(*landscape_))) : 0;
    try {
      if (!small || solutions > 256) plan_.emplace(*landscape_, *graph_, d() > 1, allowance);
    } catch (const TooLargeError&) {
      if (!small) throw;
    }
    if (small && (!plan_ || solutions <= plan_->cost() * (d() == 1 ? 0.125 : 8))) {
      allowance.expect(solutions / (run_.repeatable() ? 1 : static_cast<double>(options_.threads)));
      complete_ = make_team(1, 0, Pivot::kRecent).work([&](Worker& worker) {
        enumerate(worker, run_, allowance.deadline());
      });
      return;
    }
    run_.end_setup();
    if (d() > 1) {
      eliminate_fronts(*plan_, findings_.archive, allowance);
    } else if (const auto optimum = weighted_optimum(*plan_, Weights(1), allowance)) {
      add_solution(*optimum, landscape_->evaluate(*optimum), findings_.archive);
    }
    complete_ = true;
  }

  /// Runs `attempt`, and shrugs if the landscape turns out too large for it.
  template <class Attempt>
  void within(double share, Attempt attempt) {
    Allowance allowance(run_, share);
    try {
      attempt(allowance);
    } catch (const GaveUp&) {         // NOLINT(bugprone-empty-catch)
    } catch (const TooLargeError&) {  // NOLINT(bugprone-empty-catch)
    }
  }

  void try_exact(double share) {
    within(share, [&](Allowance& allowance) { find_exact_front(allowance); });
  }

  void try_proofs() {
    try_exact(kExactShare);
    if (!complete_ && plan_ && d() > 1) {
      within(kSeedingShare, [&](Allowance& allowance) {
        allowance.expect(2 * static_cast<double>(d()) * weighted_optimum_steps(*plan_));
        optima_ = supported_points(*plan_, kMaxSupportedPoints, options_.threads, allowance);
      });
    }
    plan_.reset();
    for (const Anchor& optimum : optima_) {
      add_solution(optimum.solution, optimum.objectives, findings_.archive);
    }
  }

  Outcome conclude() {
    Archive& archive = findings_.archive;
    if (archive.size() == 0) archive.merge(fallback_);
    const std::vector<double> reference = landscape_->mean_point();
    const double hypervolume = archive.front().hypervolume(reference.data());
    run_.record(archive.size(), hypervolume);

    outcome_.stop_reason =
        complete_ ? StopReason::kComplete : run_.stop_reason().value_or(StopReason::kMaxMoves);
    outcome_.thinned = archive.thinned();
    archive.lift_bounds();
    outcome_.exact = complete_ && !outcome_.thinned;
    if (outcome_.exact) {
      outcome_.gap = 0;
    } else if (d() == 2 && !optima_.empty()) {
      const double bound = hypervolume_bound(*landscape_, optima_, reference);
      if (std::isnormal(bound)) outcome_.gap = missing_share(hypervolume, bound);
    }
    if (archive.size() == 0) outcome_.least_violation = findings_.least_violation;
    outcome_.front = std::move(archive);
    outcome_.moves = run_.moves();
    outcome_.history = run_.history();
    outcome_.setup_seconds = run_.setup_seconds();
    outcome_.seconds = run_.seconds();
    return std::move(outcome_);
  }

  std::shared_ptr<const Landscape> landscape_;
  SolveOptions options_;
  Run run_;
  Findings findings_;
  Archive fallback_;
  Outcome outcome_;
  std::shared_ptr<const CooccurrenceGraph> graph_;
  std::optional<EliminationPlan> plan_;
  std::vector<Anchor> optima_;
  bool complete_ = false;
};

bool fits(const Archive& archive, const Landscape& landscape) {
  const Journal& journal = archive.journal();
  bool all = archive.front().num_objectives() == landscape.num_objectives();
  for (size_t i = 0; all && i < journal.size(); ++i) {
    all = journal.has_solution(i) && journal.num_variables() == landscape.num_variables();
  }
  return all;
}

}  // namespace

void check_options(const Landscape& landscape, const SolveOptions& options) {
  if (options.initial && !fits(*options.initial, landscape)) {
    throw std::invalid_argument("initial must hold solutions of this landscape");
  }
  if (options.threads < 1 || options.threads > kMaxThreads) {
    throw std::invalid_argument("threads must be from 1 to " + std::to_string(kMaxThreads));
  }
  if (options.max_points && *options.max_points <= landscape.num_objectives()) {
    throw std::invalid_argument(
        "max_points must exceed the number of objectives, since the best point in each is kept");
  }
  if (options.algorithm == Algorithm::kMultistart && landscape.constrained()) {
    throw std::invalid_argument(
        R"(algorithm "multistart" cannot honour constraints; use "auto", "sweep" or "exact")");
  }
}

Outcome solve(const std::shared_ptr<const Landscape>& landscape, SolveOptions options,
              const Monitor& monitor) {
  check_options(*landscape, options);
  return Solver(landscape, std::move(options)).solve(monitor);
}

std::optional<double> prove_hypervolume_bound(const Landscape& landscape,
                                              const std::vector<double>& reference, double seconds,
                                              size_t threads, const Monitor& monitor) {
  if (landscape.num_objectives() != 2 || reference.size() != 2) {
    throw std::invalid_argument("a hypervolume bound needs two objectives");
  }
  Run run({2 * seconds, std::nullopt});  // The allowance ends first, and keeps what is proven.
  std::optional<double> bound;
  supervise(run, monitor, [&] {
    Allowance allowance(run, 0.5);
    try {
      const EliminationPlan plan(landscape, CooccurrenceGraph(landscape, run.stop_flag()), false,
                                 allowance);
      const auto optima = supported_points(plan, kMaxSupportedPoints, threads, allowance);
      if (!optima.empty()) bound = hypervolume_bound(landscape, optima, reference);
    } catch (const GaveUp&) {  // NOLINT(bugprone-empty-catch): there is no bound.
    }
  });
  return bound;
}

}  // namespace hammingball
