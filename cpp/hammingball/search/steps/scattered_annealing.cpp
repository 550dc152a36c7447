// Scattered annealing: short anneals for weights from all over the simplex, each followed by
// shorter and colder ones for weights nearby. Only their ends are reported.
//
// Applies: with many objectives and no constraints. There no mesh of subproblems is fine enough,
//   and nearly every solution is a new point, so that filing the points of a path would cost far
//   more than they add.
// Cost: a few passes for each point, and more as the run goes on.
// Source: the random weights of Jaszkiewicz's multi-objective genetic local search (2002).

#include "hammingball/search/steps/steps.hpp"

namespace hammingball {
namespace {

class ScatteredAnnealing final : public FrontStep {
 public:
  ScatteredAnnealing(Worker& worker, const Traits& traits, const WeightMesh& mesh,
                     Annealer& annealer, LaneAnnealer& lanes)
      : worker_(worker),
        landscape_(worker.landscape()),
        parameters_(worker.parameters()),
        mesh_(mesh),
        annealer_(annealer),
        lanes_(lanes),
        in_lanes_(traits.suits_lanes && parameters_.scatter_lanes != 0),
        trail_(landscape_.num_variables()) {}

  void explore(Seconds deadline) override {
    const std::uint64_t kept = worker_.kept();
    size_t reports = 0;
    do {
      if (turn_++ % static_cast<size_t>(parameters_.scatter_turns) == 0) {
        start_afresh();
      } else {
        turn_aside();
      }
      reports += walkers_.size();
    } while (worker_.now() < deadline);
    is_fruitful_ = 4 * (worker_.kept() - kept) > reports;
  }

  /// Its points lie far apart, so each is worth many of those that lie beside known ones.
  bool is_trusted() const override { return is_fruitful_; }

 private:
  Direction random_direction() {
    Direction direction(landscape_.num_objectives());
    for (double& share : direction)
      share =
          portable_exp(parameters_.scatter_power * portable_log(worker_.random().exponential()));
    return normalised(std::move(direction));
  }

  void aim(Subproblem& walker, Direction direction) {
    walker.direction = std::move(direction);
    walker.weights.aim(landscape_, walker.direction);
    walker.temperature = static_cast<float>(temperature_ * spread_of(walker, landscape_));
  }

  void start_afresh() {
    temperature_ = 0;
    for (size_t i = 0; i < mesh_.size(); ++i) {
      temperature_ += mesh_[i].temperature / spread_of(mesh_[i], landscape_) /
                      static_cast<double>(mesh_.size());
    }
    walkers_.assign(in_lanes_ ? kNumLanes : 1, mesh_[0]);
    centres_.clear();
    for (Subproblem& walker : walkers_) {
      aim(walker, centres_.emplace_back(random_direction()));
      walker.solution = mesh_.nearest(walker.direction).solution;
    }
    anneal(parameters_.scatter_first_heat, parameters_.scatter_long_passes, true);
  }

  void turn_aside() {
    for (size_t k = 0; k < walkers_.size(); ++k) {
      Direction direction = centres_[k];
      const Direction to = random_direction();
      const Direction from = random_direction();
      for (size_t i = 0; i < direction.size(); ++i)
        direction[i] = std::abs(direction[i] + parameters_.scatter_reach * (to[i] - from[i]));
      aim(walkers_[k], normalised(std::move(direction)));
    }
    anneal(parameters_.scatter_heat, parameters_.scatter_passes, parameters_.scatter_keeps != 0);
  }

  void anneal(double heat, double passes, bool keeps) {
    if (in_lanes_) {
      std::vector<Subproblem*> lanes;
      for (Subproblem& walker : walkers_) lanes.push_back(&walker);
      lanes_.load(lanes);
      lanes_.cool_briefly(heat, static_cast<size_t>(passes));
      for (unsigned lane = 0; lane < kNumLanes; ++lane) {
        trail_.replace() = lanes_.solution(lane);
        worker_.offer(landscape_.evaluate(trail_.solution()).data(), trail_);
        worker_.spend_on_entries(landscape_.num_reads());
        if (keeps) walkers_[lane].solution = trail_.solution();
      }
    } else {
      Subproblem& walker = walkers_[0];
      worker_.go_to(walker.solution);
      worker_.climber().set_weights(walker.weights);
      annealer_.cool_briefly(heat * walker.temperature, static_cast<size_t>(passes));
      worker_.report();
      if (keeps) walker.solution = worker_.climber().solution();
    }
  }

  Worker& worker_;
  const Landscape& landscape_;
  const Parameters& parameters_;
  const WeightMesh& mesh_;
  Annealer& annealer_;
  LaneAnnealer& lanes_;
  bool in_lanes_;
  Trail trail_;
  std::vector<Subproblem> walkers_;
  std::vector<Direction> centres_;
  double temperature_ = 0;  // Over a weighted sum's spread.
  size_t turn_ = 0;
  bool is_fruitful_ = true;
};

}  // namespace

std::unique_ptr<FrontStep> scattered_annealing(Operators& all) {
  return std::make_unique<ScatteredAnnealing>(all.worker, all.traits, all.mesh, all.annealer,
                                              all.lanes);
}

}  // namespace hammingball
