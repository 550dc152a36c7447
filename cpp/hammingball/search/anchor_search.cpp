#include "hammingball/search/anchor_search.hpp"

#include <cmath>

#include "hammingball/search/knob.hpp"

namespace hammingball {
namespace {

constexpr size_t kMaxAnchors = 512;
constexpr size_t kMaxAnchorBits = size_t{1} << 29U;

}  // namespace

AnchorSearch::AnchorSearch(Worker& worker, bool crossover)
    : worker_(worker),
      climber_(worker.climber()),
      mesh_(worker.landscape(),
            region(worker.landscape().num_objectives(), worker.index(), worker.team_size())),
      crossover_(worker),
      annealing_(worker),
      kicks_(worker),
      use_crossover_(crossover) {
  const size_t d = mesh_.size();
  Direction centre = mesh_[0].direction;
  for (size_t i = 1; i < d; ++i)
    centre = blend(centre, mesh_[i].direction, 1 / static_cast<double>(i + 1));
  Weights weights(d);
  weights.aim(worker.landscape(), centre);
  climber_.set_weights(weights);
  worker.climb_quietly();
  const Bits home = climber_.solution();
  for (size_t i = 0; i < d; ++i) {
    worker.go_to(home);
    slide(centre, mesh_[i].direction);
    keep(mesh_[i]);
  }
  add_anchors(d + size_t(KNOB(ANCHORS, 7)) / worker.team_size(), 0);
}

void AnchorSearch::prepare_round() {
  const auto size = static_cast<double>(mesh_.size());
  if (height_before_round_ != 0) {
    const double gain = (total_height() - height_before_round_) / size;
    const size_t room = kMaxAnchorBits / worker_.team_size() / worker_.landscape().num_variables();
    add_anchors(std::min({2 * mesh_.size(), kMaxAnchors, room}), KNOB(SPLIT, 8) * gain);
  }
  learn_from_archive();
  height_before_round_ = total_height();
}

void AnchorSearch::add_anchors(size_t max_size, double least_gap) {
  while (mesh_.size() < max_size) {
    const auto index = mesh_.split(least_gap);
    if (!index) break;
    enter(mesh_[*index]);
    keep(mesh_[*index]);
  }
  if (tour_.size() != mesh_.size()) tour_ = mesh_.tour();
}

void AnchorSearch::learn_from_archive() {
  const Landscape& landscape = worker_.landscape();
  const size_t d = landscape.num_objectives();
  Bits solution(landscape.num_variables());
  std::vector<double> weights(d);
  for (const size_t index : tour_) {
    Anchor& anchor = mesh_[index];
    const Front& front = worker_.archive().front();
    for (size_t i = 0; i < d; ++i) weights[i] = anchor.weights.rough()[i] / landscape.step(i);
    const auto height = [&](const double* point) {
      return std::inner_product(weights.begin(), weights.end(), point, 0.0);
    };
    double best_height = height(landscape.to_point(anchor.objectives).data());
    Slot best = kNoSlot;
    const Slot stride = front.num_slots() / 8192 + 1;
    for (Slot slot = 0; slot < front.num_slots(); slot += stride) {
      if (!front.alive(slot) || height(front[slot]) <= best_height) continue;
      best_height = height(front[slot]);
      best = slot;
    }
    if (best != kNoSlot) worker_.archive().journal().read(best, solution);
    worker_.spend(front.num_slots() / stride);
    if (best == kNoSlot) continue;
    enter(anchor);
    crossover_.improve_with(solution);
    worker_.climb_quietly();
    keep(anchor);
  }
}

double AnchorSearch::total_height() const {
  double total = 0;
  for (size_t i = 0; i < mesh_.size(); ++i) total += mesh_.height(mesh_[i], mesh_[i].objectives);
  return total;
}

void AnchorSearch::enter(Anchor& anchor) {
  worker_.go_to(anchor.solution);
  climber_.set_weights(anchor.weights);
  worker_.climb_quietly();
}

void AnchorSearch::keep(Anchor& anchor) {
  anchor.solution = climber_.solution();
  anchor.objectives = climber_.objectives();
}

void AnchorSearch::slide(const Direction& from, const Direction& to) {
  constexpr int kSteps = 8;
  Weights weights = climber_.weights();
  for (int step = 1; step <= kSteps; ++step) {
    weights.aim(worker_.landscape(), blend(from, to, static_cast<double>(step) / kSteps));
    climber_.set_weights(weights);
    worker_.climb();
    worker_.spend(worker_.landscape().num_variables() / kLanes + 1);
  }
}

void AnchorSearch::connect(Anchor& from, Anchor& to) {
  if (use_crossover_ && crossover_.bridge(from, to) < 0.2) return;
  // One component holds much of the difference, so the chain has a hole to climb across.
  const Direction middle = blend(from.direction, to.direction, 0.5);
  for (const Anchor* end : {&to, &from}) {
    worker_.go_to(end->solution);
    slide(end->direction, blend(end->direction, middle, 1.25));
  }
}

template <class Improve>
double AnchorSearch::visit_all(double deadline, Improve improve) {
  const double before = total_height();
  size_t visited = 0;
  for (; visited < tour_.size() && worker_.now() < deadline; ++visited) {
    Anchor& anchor = mesh_[tour_[visited]];
    const double start = worker_.now();
    const double slot = (deadline - start) / static_cast<double>(tour_.size() - visited);
    const double improving = std::max(slot - visit_overhead_, visit_overhead_);
    enter(anchor);
    improve(anchor, worker_.now() + improving);
    if (visited > 0) connect(mesh_[tour_[visited - 1]], anchor);
    visit_overhead_ = (visit_overhead_ + std::max(worker_.now() - start - improving, 0.0)) / 2;
  }
  // Going back next time carries improvements both ways, and starts with any anchors left out.
  std::reverse(tour_.begin(), tour_.end());
  const auto d = static_cast<double>(worker_.landscape().num_objectives());
  return d * (total_height() - before) / std::max(before, 1e-9);
}

double AnchorSearch::kick(double deadline) {
  return visit_all(deadline, [&](Anchor& anchor, double until) {
    kicks_.run(until);
    worker_.report();
    keep(anchor);
  });
}

void AnchorSearch::anneal(Anchor& anchor, double deadline) {
  if (anchor.temperature == 0) anchor.temperature = annealing_.melting_point();
  annealing_.cool(anchor.temperature, deadline);
  if (use_crossover_) {
    crossover_.improve_with(anchor.solution);
    worker_.climb_quietly();
  }
  if (anchor.weights.dot(climber_.objectives().data()) >=
      anchor.weights.dot(anchor.objectives.data())) {
    keep(anchor);
  }
}

double AnchorSearch::anneal_once(double deadline) {
  return visit_all(deadline, [&](Anchor& anchor, double until) { anneal(anchor, until); });
}

double AnchorSearch::anneal_repeatedly(double deadline) {
  return visit_all(deadline, [&](Anchor& anchor, double until) {
    // Both the number of runs and their length grow as the root of the time available.
    const double passes = (until - worker_.now()) / std::max(annealing_.pass_time(), 1e-9);
    const double runs = std::clamp(std::sqrt(std::max(passes, 0.0) / KNOB(RUNS, 32)), 2.0, 1024.0);
    for (auto left = static_cast<int>(runs); left > 0 && worker_.now() < until; --left) {
      anneal(anchor, worker_.now() + (until - worker_.now()) / left);
    }
  });
}

void AnchorSearch::roam(double deadline) {
  Direction target(worker_.landscape().num_objectives());
  while (worker_.now() < deadline) {
    const Anchor& anchor = mesh_[worker_.random().below(mesh_.size())];
    draw_direction(worker_.random(), target);
    worker_.go_to(anchor.solution);
    slide(anchor.direction, blend(anchor.direction, target, KNOB(ROAM, 0.5)));
  }
}

}  // namespace hammingball
