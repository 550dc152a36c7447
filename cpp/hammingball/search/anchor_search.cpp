#include "hammingball/search/anchor_search.hpp"

namespace hammingball {
namespace {

constexpr size_t kMaxAnchors = 1024;
constexpr size_t kMaxAnchorBits = size_t{1} << 29U;
constexpr size_t kReheatLengths = 4;
constexpr size_t kReheatHeats = 4;

/// The surface of a region of a few hundred variables, over its volume: near 0 on chains and
/// grids, where local changes add up, and above 1 on random graphs, where they do not.
double expansion(const CooccurrenceGraph& graph, Random& random) {
  constexpr int kSamples = 8;
  const size_t volume = std::min<size_t>(512, graph.num_variables() / 3 + 1);
  double surface = 0;
  for (int sample = 0; sample < kSamples; ++sample) {
    Bits seen(graph.num_variables());
    Bits clique_seen(graph.num_cliques());
    std::vector<Variable> reached{static_cast<Variable>(random.below(graph.num_variables()))};
    seen.flip(reached[0]);
    size_t inside = 0;
    for (; inside < std::min(volume, reached.size()) && reached.size() < 2 * volume; ++inside) {
      const auto reach = [&](Span<const Variable> others) {
        for (const Variable other : others) {
          if (!seen[other]) reached.push_back(other);
          seen.set(other, true);
        }
      };
      reach(graph.neighbours(reached[inside]));
      for (const auto index : graph.cliques_of(reached[inside])) {
        if (!clique_seen[index]) reach(graph.clique(index));
        clique_seen.set(index, true);
      }
    }
    surface += static_cast<double>(std::min(reached.size() - inside, volume));
  }
  return surface / kSamples / static_cast<double>(volume);
}

}  // namespace

AnchorSearch::AnchorSearch(Worker& worker, const SweepOptions& options)
    : worker_(worker),
      climber_(worker.climber()),
      options_(options),
      mesh_(worker.landscape(),
            region(worker.landscape().num_objectives(), worker.index(), worker.team_size())),
      crossover_(worker),
      annealing_(worker),
      kicks_(worker),
      annealing_share_(
          options.uses("annealing")
              ? std::clamp(2 * expansion(climber_.neighbourhood().graph(), worker.random()) - 0.4,
                           0.0, 0.85)
              : 0),
      polishes_(options.uses("reheats") ? 1 + kReheatLengths : 1, 0.97),
      heats_(kReheatHeats, 0.97) {
  const size_t d = mesh_.size();
  Direction centre = mesh_[0].direction;
  for (size_t i = 1; i < d; ++i) {
    centre = blend(centre, mesh_[i].direction, 1 / static_cast<double>(i + 1));
  }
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
  add_anchors(d + 7 / worker.team_size(), 0);
}

double AnchorSearch::deepen(double deadline) {
  const size_t d = worker_.landscape().num_objectives();
  const size_t veterans = mesh_.size();  // New anchors gain easily, so gains are judged by these.
  const double height_before = mean_height(veterans);
  if (gain_) {
    // More anchors leave each less time, which costs a part of what a longer round gains.
    const size_t bits = std::min(kMaxAnchorBits, 8 * memory_limit());
    const size_t room = bits / worker_.team_size() / worker_.landscape().num_variables();
    mesh_.forget_gaps(d > 2 ? 1 : hollow_);
    add_anchors(std::min({(d > 2 ? 3 : 2) * veterans, kMaxAnchors, room}), 0.15 * *gain_);
  }

  // The way back spreads the later anchors' improvements, and takes a bridge per anchor.
  const bool returns = d > 1 && hollow_ < 0.5 && options_.uses("crossover");
  visit_all(deadline - (returns ? bridge_time_ * static_cast<double>(tour_.size()) : 0));
  std::reverse(tour_.begin(), tour_.end());
  if (returns) {
    const double start = worker_.now();
    for (size_t i = 1; i < tour_.size(); ++i) {
      crossover_.bridge(mesh_[tour_[i - 1]], mesh_[tour_[i]]);
    }
    bridge_time_ = (worker_.now() - start) / static_cast<double>(tour_.size());
  }
  gain_ = mean_height(veterans) - height_before;
  return static_cast<double>(d) * *gain_ / std::max(height_before + *gain_, 1e-9);
}

void AnchorSearch::visit_all(double deadline) {
  // A corner learns from one side only, so it needs more time of its own.
  const size_t num_corners = worker_.landscape().num_objectives();
  const auto portions = [&](size_t index) { return index < num_corners ? 2.5 : 1; };
  double portions_left = 0;
  for (const size_t index : tour_) portions_left += portions(index);

  for (size_t i = 0; i < tour_.size() && (i == 0 || worker_.now() < deadline); ++i) {
    Anchor& anchor = mesh_[tour_[i]];
    Anchor& previous = mesh_[tour_[i > 0 ? i - 1 : 0]];
    const double start = worker_.now();
    const double slot = (deadline - start) * portions(tour_[i]) / portions_left;
    const double improving = std::max(slot - visit_overhead_, visit_overhead_);
    portions_left -= portions(tour_[i]);
    enter(anchor);
    learn_from_archive(anchor);
    improve(anchor, previous, worker_.now() + improving);
    if (i > 0) connect(previous, anchor);
    visit_overhead_ = (visit_overhead_ + std::max(worker_.now() - start - improving, 0.0)) / 2;
  }
}

void AnchorSearch::add_anchors(size_t max_size, double least_gap) {
  while (mesh_.size() < max_size) {
    const auto index = mesh_.split(least_gap);
    if (!index) break;
    enter(mesh_[*index]);
    worker_.spend(mesh_.size());
  }
  if (tour_.size() != mesh_.size()) tour_ = mesh_.tour();
}

/// Other workers, other steps and the user's own solutions all reach the anchors this way.
void AnchorSearch::learn_from_archive(Anchor& anchor) {
  const Landscape& landscape = worker_.landscape();
  const Front& front = worker_.archive().front();
  std::vector<double> weights(front.num_objectives());
  for (size_t i = 0; i < front.num_objectives(); ++i) {
    weights[i] = anchor.weights.rough()[i] / landscape.step(i);
  }
  const auto height = [&](const double* point) {
    return std::inner_product(weights.begin(), weights.end(), point, 0.0);
  };
  double best_height = height(landscape.to_point(anchor.objectives).data());
  Slot best = kNoSlot;
  const Slot stride = front.num_slots() / 4096 + 1;
  for (Slot slot = 0; slot < front.num_slots(); slot += stride) {
    if (!front.alive(slot) || height(front[slot]) <= best_height) continue;
    best_height = height(front[slot]);
    best = slot;
  }
  if (best == kNoSlot) return;
  Bits solution(landscape.num_variables());
  worker_.archive().journal().read(best, solution);
  crossover_.improve_with(solution);
  worker_.climb_quietly();
  keep(anchor);
}

void AnchorSearch::improve(Anchor& anchor, const Anchor& previous, double deadline) {
  if (annealing_share_ > 0) {
    // The neighbour has just had its longest anneal, and much of that outlasts a lesser heat.
    worker_.go_to(previous.solution);
    anneal(anchor, &previous == &anchor ? 1 : 0.85,
           worker_.now() + annealing_share_ * (deadline - worker_.now()));
  }
  do {
    polish(anchor, deadline);
  } while (worker_.now() < deadline);
}

/// Leaves the climber on the anchor.
void AnchorSearch::anneal(Anchor& anchor, double heat, double deadline) {
  annealing_.cool(static_cast<float>(heat) * anchor.temperature, deadline);
  if (options_.uses("crossover")) crossover_.improve_with(anchor.solution);
  if (anchor.weights.dot(climber_.objectives().data()) >=
      anchor.weights.dot(anchor.objectives.data())) {
    keep(anchor);
  }
  enter(anchor);
}

void AnchorSearch::polish(Anchor& anchor, double deadline) {
  const size_t choice = polishes_.next();
  const size_t heat = heats_.next();
  const double start = worker_.now();
  const double before = mesh_.height(anchor, anchor.objectives);
  if (choice > 0) {
    const auto passes = static_cast<double>(size_t{4} << (2 * choice));
    anneal(anchor, 1 - 0.17 * static_cast<double>(heat),
           std::min(start + passes * annealing_.pass_time(), deadline));
  } else {
    if (options_.uses("kicks")) kicks_.run(deadline);
    worker_.report();
    keep(anchor);
  }
  worker_.spend(Worker::kMoveEffort);
  const double gain = std::max(mesh_.height(anchor, anchor.objectives) - before, 0.0);
  const double cost = worker_.now() - start;
  polishes_.record(choice, gain, cost);
  if (choice > 0) heats_.record(heat, gain, cost);
}

void AnchorSearch::connect(Anchor& from, Anchor& to) {
  const bool hollow = !options_.uses("crossover") || crossover_.bridge(from, to) >= 0.2;
  hollow_ += ((hollow ? 1 : 0) - hollow_) / 8;
  if (!hollow || !options_.uses("slides")) return;
  // One component holds much of the difference, so the chain has a hole to climb across.
  for (const auto& [end, other] : {std::pair(&to, &from), std::pair(&from, &to)}) {
    worker_.go_to(end->solution);
    slide(end->direction, blend(end->direction, other->direction, 0.75));
  }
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

void AnchorSearch::roam(double deadline) {
  Direction target(worker_.landscape().num_objectives());
  do {
    const Anchor& anchor = mesh_[worker_.random().below(mesh_.size())];
    draw_direction(worker_.random(), target);
    worker_.go_to(anchor.solution);
    slide(anchor.direction, blend(anchor.direction, target, 0.8));
  } while (worker_.now() < deadline);
}

/// Puts the climber on the anchor, which becomes a local optimum if it was none.
void AnchorSearch::enter(Anchor& anchor) {
  worker_.go_to(anchor.solution);
  climber_.set_weights(anchor.weights);
  worker_.climb_quietly();
  keep(anchor);
}

void AnchorSearch::keep(Anchor& anchor) {
  anchor.solution = climber_.solution();
  anchor.objectives = climber_.objectives();
  if (anchor.temperature == 0) anchor.temperature = annealing_.melting_point();
}

double AnchorSearch::mean_height(size_t num_anchors) const {
  double total = 0;
  for (size_t i = 0; i < num_anchors; ++i) total += mesh_.height(mesh_[i], mesh_[i].objectives);
  return total / static_cast<double>(num_anchors);
}

}  // namespace hammingball
