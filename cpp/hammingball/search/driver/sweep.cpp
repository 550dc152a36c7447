#include "hammingball/search/driver/sweep.hpp"

#include "hammingball/schedule/milestones.hpp"
#include "hammingball/search/driver/subproblem_tour.hpp"

namespace hammingball {
namespace {

class Sweep {
 public:
  Sweep(Worker& worker, SweepPlan& plan)
      : worker_(worker),
        parameters_(worker.parameters()),
        plan_(plan),
        traits_(plan.strategy.traits),
        operators_(worker, traits_, *plan.rounded,
                   (plan.num_helpers + worker.index()) / worker.team_size(), plan.integers),
        tour_(plan.strategy, operators_),
        fillers_(Phase::kFill, plan.strategy, operators_),
        parts_(2, parameters_),
        filler_shares_(fillers_.size(), parameters_) {
    parts_.set_prior(kTour, 1);
    parts_.set_prior(kFill, 0);
  }

  [[noreturn]] void run() {
    if (traits_.constrained) seek_feasibility();
    const Seconds start = worker_.now();
    calibrate();
    tour_.start(plan_.resumes);
    const Seconds shortest_round = worker_.now() - start;
    for (;;) {
      run_round(shortest_round);
      // Even where no step finds a move to make, a move limit must come.
      const size_t n = worker_.landscape().num_variables();
      worker_.flip(static_cast<Variable>(worker_.random().below(n)));
    }
  }

 private:
  static constexpr size_t kTour = 0;
  static constexpr size_t kFill = 1;
  static constexpr double kTurnsPerFill = 16;

  void seek_feasibility() {
    worker_.report();
    StepSet<FrontStep> seekers(Phase::kFeasibility, plan_.strategy, operators_);
    if (plan_.broken != nullptr) repair_all(*plan_.broken, seekers);
    for (size_t turn = 0; worker_.archive().size() == 0; ++turn) {
      seekers.run(turn % seekers.size(), [&](FrontStep& step) { step.explore(worker_.now()); });
      if (worker_.archive().size() == 0) worker_.lend_thread();
    }
    worker_.climber().slacks().forget_violation();
  }

  /// Each worker takes a stretch of the solutions. One that is late passes some over, so that the
  /// others still come from all over the old front.
  void repair_all(const Journal& broken, StepSet<FrontStep>& seekers) {
    const size_t first = broken.size() * worker_.index() / worker_.team_size();
    const size_t count = broken.size() * (worker_.index() + 1) / worker_.team_size() - first;
    const Seconds start = worker_.now();
    const Seconds time = parameters_.schedule_reserve *
                         length_of_run(start, start + worker_.least_time_left(), parameters_);
    Journal::Reader reader(broken);
    for (size_t i = 0; i < count; ++i) {
      if (worker_.now() > start + time * static_cast<double>(i + 1) / static_cast<double>(count))
        continue;
      const Bits& solution = reader.seek(first + i).solution();
      worker_.go_to(solution);
      aim_away_from_mean();
      worker_.report();  // Presolve may have mended it.
      for (size_t k = 0; k < seekers.size() && !worker_.climber().feasible(); ++k) {
        const Seconds deadline = worker_.now() + time / kTurnsPerFill;
        seekers.run(k, [&](FrontStep& step) { step.repair(solution, deadline); });
      }
    }
  }

  /// Weights for which the climber's solution was probably good.
  void aim_away_from_mean() {
    const Landscape& landscape = worker_.landscape();
    Direction direction(landscape.num_objectives());
    for (size_t i = 0; i < direction.size(); ++i) {
      const double lead =
          static_cast<double>(worker_.climber().objectives()[i]) - landscape.mean(i);
      direction[i] = std::max(lead / landscape.spread(i), 1.0);
    }
    Weights weights(direction.size());
    weights.aim(landscape, direction);
    worker_.climber().set_weights(weights);
  }

  /// Gains and heights are measured from the reference point, which moves with the front.
  void calibrate() {
    worker_.calibrate_meter(traits_.nonconvex);
    operators_.mesh.set_origin(worker_.meter().origin());
  }

  Seconds milestone() const {
    const bool in_lanes = tour_.anneals_all_at_once(worker_.least_time_left());
    const Seconds now = worker_.now();
    const Seconds end = now + (in_lanes ? worker_.least_time_left() : worker_.time_left());
    Seconds next = next_milestone(std::max(now, plan_.covered), end, parameters_);
    // A round that is too short for the lanes would add nothing to a front that they have made.
    while (in_lanes && next < std::min(end, plan_.invested) &&
           !tour_.anneals_all_at_once(next - now))
      next = next_milestone(next, end, parameters_);
    return next;
  }

  void run_round(Seconds shortest) {
    Seconds end = milestone();
    // A long anneal cannot be paused, so subsolvers get their time for it in advance.
    worker_.lend_thread(tour_.anneals_all_at_once(end - worker_.now()) ? end : 0);
    if (end < worker_.now() + shortest) end = std::max(milestone(), worker_.now() + shortest);

    const Seconds length = end - worker_.now();
    const double share = fill_share(length);
    calibrate();
    // A far longer anneal than the one behind the front does better from a fresh start.
    const bool is_warm = length < parameters_.schedule_growth * plan_.invested;
    Yield tour = run_part(kTour, 1 - share, [&] { tour_.deepen(end - share * length, is_warm); });
    if (fillers_.empty()) return;
    calibrate();
    const Yield filled =
        run_part(kFill, share, [&] { fill(std::max(end, worker_.now() + share * length)); });
    // Any first tour multiplies the hypervolume, which says nothing of what later ones will gain.
    // Past two objectives they do go on gaining, since their mesh is still far too coarse.
    if (parts_.spent(kTour) == 0 && traits_.num_objectives <= 2)
      tour.gain = std::min(tour.gain, filled.gain);
    parts_.record_together({tour, filled});
    // When nothing pays any more, the points that are left lie between those of weighted sums.
    parts_.set_prior(kTour, 0);
    parts_.set_prior(kFill, 1);
  }

  template <class Work>
  Yield run_part(size_t part, double share, Work work) {
    const Seconds start = worker_.now();
    const Yield before = worker_.yield();
    const auto book = [&] {
      const Yield yield = worker_.yield() - before;
      if (worker_.index() == 0)
        worker_.trace().add({start, part == kTour ? "tour" : "fill", share, yield});
      return yield;
    };
    try {
      work();
    } catch (const Stopped&) {
      book();
      throw;
    }
    return book();
  }

  double fill_share(Seconds round_length) {
    if (fillers_.empty()) return 0;
    const size_t d = traits_.num_objectives;
    if (leading_filler()) return 1 - 2 * parameters_.round_least_share;
    // A long anneal replaces the whole front, so what the last fill gained tells little.
    if (traits_.gains_by_long_anneals() || tour_.anneals_all_at_once(round_length)) {
      // More sectors put the subproblems closer together, which leaves less to fill in.
      const auto sectors = static_cast<double>(worker_.cone().num_parts() * worker_.team_size());
      const double extra = d > 2 ? parameters_.round_fill_many - parameters_.round_fill_two : 0;
      return parameters_.round_fill_two + extra / sectors;
    }
    // With one objective there is little to fill, and where changes stay local tours do better.
    const bool is_patchy = d > 2 || (traits_.constrained && (d > 1 || !traits_.local));
    parts_.set_floor(kFill,
                     is_patchy ? parameters_.round_patchy_fill : parameters_.round_least_fill);
    parts_.set_floor(kTour, traits_.constrained ? parameters_.round_constrained_tour
                                                : parameters_.round_least_share);
    return parts_.share(kFill);
  }

  std::optional<size_t> leading_filler() const {
    for (size_t i = 0; i < fillers_.size(); ++i) {
      if (fillers_[i].leads()) return i;
    }
    return std::nullopt;
  }

  void fill(Seconds deadline) {
    const Seconds turn = (deadline - worker_.now()) / kTurnsPerFill;
    const double least_share = parameters_.schedule_reserve / static_cast<double>(fillers_.size());
    while (worker_.now() < deadline) {
      for (size_t i = 0; i < fillers_.size(); ++i) {
        filler_shares_.set_floor(
            i, fillers_[i].is_trusted() ? parameters_.round_trusted_share : least_share);
      }
      const auto leader = leading_filler();
      const size_t choice = leader.value_or(filler_shares_.next());
      const Yield before = worker_.yield();
      fillers_.run(
          choice, [&](FrontStep& step) { step.explore(std::min(worker_.now() + turn, deadline)); });
      Yield yield = worker_.yield() - before;
      if (fillers_[choice].is_partway())
        yield.gain += parameters_.round_partway_points * worker_.meter().worth_of_point();
      // A step with nothing to do must not be asked again at once.
      yield.cost = std::max(yield.cost, turn / 2);
      if (!leader) filler_shares_.record(choice, yield);
      worker_.lend_thread();
    }
  }

  Worker& worker_;
  const Parameters& parameters_;
  const SweepPlan& plan_;
  const Traits& traits_;
  Operators operators_;
  SubproblemTour tour_;
  StepSet<FrontStep> fillers_;
  Allocator parts_;
  Allocator filler_shares_;
};

}  // namespace

void sweep(Worker& worker, SweepPlan& plan) {
  worker.climber().set_radius(plan.climb_radius);
  Sweep(worker, plan).run();
}

}  // namespace hammingball
