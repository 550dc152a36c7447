#include "hammingball/search/driver/subproblem_tour.hpp"

#include "hammingball/search/operators/continuation.hpp"

namespace hammingball {
namespace {

constexpr size_t kMaxSubproblems = 1024;
constexpr size_t kMaxSubproblemBits = size_t{1} << 29U;
constexpr size_t kFirstInnerSubproblems = 7;  // Among all workers: three halvings of an edge.
constexpr double kEdgesRemembered = 8;
constexpr Slot kMaxSlotsScanned = 4096;

}  // namespace

SubproblemTour::SubproblemTour(const Strategy& strategy, Operators& operators)
    : worker_(operators.worker),
      traits_(strategy.traits),
      mesh_(operators.mesh),
      visitor_(operators.visitor),
      annealer_(operators.annealer),
      crossover_(operators.crossover),
      batches_(strategy, operators),
      openers_(Phase::kOpening, strategy, operators),
      improvers_(Phase::kVisit, strategy, operators),
      connectors_(Phase::kEdge, strategy, operators),
      improver_shares_(improvers_.size(), worker_.parameters()) {}

void SubproblemTour::start(bool resumes) {
  const size_t corners = mesh_.size();
  if (resumes || traits_.constrained) {
    for (size_t i = 0; i < corners; ++i) {
      mesh_[i].solution = *better_in_archive(mesh_[i]);
      visitor_.enter(mesh_[i]);
    }
  } else {
    climb_to_corners();
  }
  add_subproblems(corners + kFirstInnerSubproblems / worker_.team_size(), 0);
}

void SubproblemTour::climb_to_corners() {
  Direction centre = mesh_[0].direction;
  for (size_t i = 1; i < mesh_.size(); ++i) {
    centre = blend(centre, mesh_[i].direction, 1 / static_cast<double>(i + 1));
  }
  Weights weights(centre.size());
  weights.aim(worker_.landscape(), centre);
  worker_.climber().set_weights(weights);
  worker_.climb_quietly();
  const Bits home = worker_.climber().solution();
  for (size_t i = 0; i < mesh_.size(); ++i) {
    worker_.go_to(home);
    continue_between(worker_, centre, mesh_[i].direction);
    visitor_.keep(mesh_[i]);
  }
}

void SubproblemTour::deepen(Seconds deadline, bool is_warm) {
  const size_t earlier = mesh_.size();  // New subproblems gain easily, so these tell the rise.
  for (size_t i = 0; traits_.constrained && i < earlier; ++i) learn_from_archive(mesh_[i]);
  const double height_before = mean_height(earlier);

  // Visits can be cut off by the limit, but a batch would be lost.
  const Seconds time = std::min(deadline - worker_.now(), worker_.least_time_left());
  const Seconds batch_deadline = worker_.now() + time;
  const bool has_batches = batches_.fits(time);
  batches_lead_ = batches_.leads(time);
  refine_mesh(time);
  // Between closer neighbours there is less to connect.
  visit_overhead_ *= std::sqrt(static_cast<double>(earlier) / static_cast<double>(mesh_.size()));
  const Yield before_batches = mean_yield();
  if (has_batches) run_batches(batch_deadline, is_warm);
  const Yield before_visits = mean_yield();

  if (batches_lead_) deadline = std::min(deadline, worker_.now() + (1 - batches_.share()) * time);
  // The way back spreads the later subproblems' improvements.
  const auto returns = [&] { return unfilled_ < 0.5 && !connectors_.empty(); };
  visit_all(deadline - (returns() ? return_time_ * static_cast<double>(order_.size()) : 0));
  if (has_batches) batches_.record(before_visits - before_batches, mean_yield() - before_visits);
  std::reverse(order_.begin(), order_.end());
  if (returns()) return_over_edges();
  rise_ = mean_height(earlier) - height_before;
}

void SubproblemTour::refine_mesh(Seconds tour_time) {
  const size_t d = traits_.num_objectives;
  const size_t multipliers = worker_.climber().neighbourhood().constraints().priced_rows().size();
  const size_t bits = std::min(kMaxSubproblemBits, 8 * memory_limit()) / worker_.team_size();
  const size_t room =
      std::min(kMaxSubproblems, bits / (worker_.landscape().num_variables() + 64 * multipliers));
  if (rise_) {
    mesh_.forget_gaps(d > 2 ? 1 : batches_lead_ ? 0 : unfilled_);
    size_t wanted =
        std::max((d > 2 ? 3 : 2) * mesh_.size(), d + kFirstInnerSubproblems / worker_.team_size());
    if (traits_.wide && annealer_.pass_time() > 0) {
      const Seconds each = worker_.parameters().tour_wide_passes * annealer_.pass_time();
      wanted = static_cast<size_t>(
          std::min(static_cast<double>(wanted), std::max(tour_time, 0.0) / each));
    }
    add_subproblems(std::min(wanted, room), worker_.parameters().tour_refinement_cost * *rise_);
  }
  // A dense landscape has no lanes, but is filled in the same way: by continuation between many.
  if (traits_.dense && traits_.many_variables && !traits_.constrained)
    add_subproblems(std::min(kNumLanes / worker_.team_size(), room), 0);
  add_subproblems(std::min(batches_.wanted_subproblems(mesh_.size(), tour_time), room), 0);
}

void SubproblemTour::add_subproblems(size_t max_size, double least_gap) {
  while (mesh_.size() < max_size) {
    const auto index = mesh_.split(least_gap);
    if (!index) break;
    Subproblem& subproblem = mesh_[*index];
    if (auto solution = better_in_archive(subproblem)) subproblem.solution = std::move(*solution);
    visitor_.enter(subproblem);
    worker_.spend(mesh_.size());
  }
  if (order_.size() != mesh_.size()) order_ = mesh_.tour();
}

void SubproblemTour::run_batches(Seconds deadline, bool is_warm) {
  Seconds connecting = (visit_overhead_ + return_time_) * static_cast<double>(mesh_.size() - 1);
  if (mesh_.size() > 1 && visit_overhead_ == 0) connecting = batches_.least_batch_time() / 2;
  const Seconds time = deadline - worker_.now();
  batches_.run(order_, std::max(time - connecting, time / 2), is_warm);
}

void SubproblemTour::visit_all(Seconds deadline) {
  for (size_t i = 0; i < order_.size() && (i == 0 || batches_lead_ || worker_.now() < deadline);
       ++i) {
    Subproblem& subproblem = mesh_[order_[i]];
    Subproblem& previous = mesh_[order_[i > 0 ? i - 1 : 0]];
    const Seconds slot = (deadline - worker_.now()) / static_cast<double>(order_.size() - i);
    const Seconds improving = std::max(slot - visit_overhead_, batches_lead_ ? 0 : visit_overhead_);
    const Seconds start = worker_.yield().cost;
    visitor_.enter(subproblem);
    learn_from_archive(subproblem);
    if (improving > 0) improve(subproblem, previous, worker_.now() + improving);
    if (i > 0) connect(previous, subproblem);
    visit_overhead_ =
        (visit_overhead_ + std::max(worker_.yield().cost - start - improving, 0.0)) / 2;
  }
}

void SubproblemTour::improve(Subproblem& subproblem, const Subproblem& previous, Seconds deadline) {
  const auto turn = [&](SubproblemStep& step) { step.improve(subproblem, previous, deadline); };
  for (size_t i = 0; !batches_lead_ && i < openers_.size(); ++i) openers_.run(i, turn);
  if (improvers_.empty()) return;
  do {
    const size_t choice = improver_shares_.next();
    const Yield before = visitor_.yield(subproblem);
    improvers_.run(choice, turn);
    improver_shares_.record(choice, visitor_.yield(subproblem) - before);
    if (!batches_lead_) worker_.lend_thread();
  } while (worker_.now() < deadline);
}

void SubproblemTour::connect(Subproblem& previous, Subproblem& subproblem) {
  bool filled = false;
  for (size_t i = 0; i < connectors_.size() && !filled; ++i)
    connectors_.run(i, [&](EdgeStep& step) { filled = step.connect(previous, subproblem); });
  unfilled_ += ((filled ? 0 : 1) - unfilled_) / kEdgesRemembered;
}

void SubproblemTour::return_over_edges() {
  const Seconds start = worker_.now();
  for (size_t i = 1; i < order_.size(); ++i) {
    connectors_.run(0,
                    [&](EdgeStep& step) { step.connect(mesh_[order_[i - 1]], mesh_[order_[i]]); });
  }
  return_time_ = (worker_.now() - start) / static_cast<double>(order_.size());
}

std::optional<Bits> SubproblemTour::better_in_archive(const Subproblem& subproblem) const {
  const Landscape& landscape = worker_.landscape();
  const Front& front = worker_.archive().front();
  std::vector<double> weights(front.num_objectives());
  for (size_t i = 0; i < weights.size(); ++i)
    weights[i] = subproblem.weights.rough()[i] / landscape.step(i);
  const auto height = [&](const double* point) {
    return std::inner_product(weights.begin(), weights.end(), point, 0.0);
  };
  const bool has_own = !subproblem.objectives.empty();
  Slot best = has_own ? kNoSlot : worker_.archive().first_since(0);
  double best_height =
      has_own ? height(landscape.to_point(subproblem.objectives).data()) : height(front[best]);
  for (Slot slot = 0; slot < front.num_slots(); slot += front.num_slots() / kMaxSlotsScanned + 1) {
    if (!front.alive(slot) || height(front[slot]) <= best_height) continue;
    best_height = height(front[slot]);
    best = slot;
  }
  if (best == kNoSlot) return std::nullopt;
  Bits solution(landscape.num_variables());
  worker_.archive().journal().read(best, solution);
  return solution;
}

/// Other workers, other steps and the subsolvers all reach the subproblems this way. If it learns
/// anything, the climber ends on the subproblem.
void SubproblemTour::learn_from_archive(Subproblem& subproblem) {
  const auto solution = better_in_archive(subproblem);
  if (!solution) return;
  if (traits_.constrained) {  // A mixture of the two could break a priced row.
    worker_.go_to(*solution);
    visitor_.keep(subproblem);
    return visitor_.enter(subproblem);
  }
  crossover_.improve_with(*solution);
  worker_.climb_quietly();
  visitor_.keep(subproblem);
}

Yield SubproblemTour::mean_yield() const {
  Yield mean{0, worker_.yield().cost};
  for (size_t i = 0; i < mesh_.size(); ++i)
    mean.gain += worker_.meter().worth_of(mesh_[i]) / static_cast<double>(mesh_.size());
  return mean;
}

double SubproblemTour::mean_height(size_t count) const {
  double total = 0;
  for (size_t i = 0; i < count; ++i) total += mesh_.height(mesh_[i]);
  return total / static_cast<double>(count);
}

}  // namespace hammingball
