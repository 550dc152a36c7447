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
        in_lanes_(traits.suits_lanes),
        trail_(landscape_.num_variables()) {}

  void explore(Seconds deadline) override {
    const std::uint64_t kept_before = worker_.kept();
    const size_t reports_before = reports_;
    do {
      if (turn_++ % turns() != 0) {
        turn_aside();
      } else if (!attempt([&] { start_afresh(); })) {
        in_lanes_ = false;
        start_afresh();
      }
    } while (worker_.now() < deadline);
    is_fruitful_ = 4 * (worker_.kept() - kept_before) > reports_ - reports_before;
  }

  /// Its points lie far apart, so each is worth many of those that lie beside known ones. A small
  /// front is soon known, and then few of its reports are new. A thinned one turns them away too.
  bool leads() const override { return is_fruitful_ || worker_.archive().thinned(); }

 private:
  /// The more objectives, the more of the hypervolume lies near the middle of the front. So the
  /// weights are drawn towards it, unless they are to be uniform on the simplex.
  Direction random_direction(bool is_uniform = false) {
    Direction direction(landscape_.num_objectives());
    const double power = is_uniform ? 1 : 1.2 / std::sqrt(static_cast<double>(direction.size()));
    for (double& share : direction)
      share = portable_exp(power * portable_log(worker_.random().exponential()));
    return normalised(std::move(direction));
  }

  /// Users also look at the rim, and at the best value of each objective. So one walker in 32 takes
  /// a single objective, starting with the first ones, and one in eight is uniform.
  Direction next_centre() {
    const size_t d = landscape_.num_objectives();
    const size_t number = num_centres_++;
    if (number / d % 32 != 0) return random_direction(number % 8 == 0);
    Direction corner(d);
    corner[(number + worker_.index()) % d] = 1;
    return corner;
  }

  size_t turns() const { return static_cast<size_t>(parameters_.scatter_passes / 3); }

  /// For an anneal of a new walker. Once there are about as many points as are worth keeping,
  /// better ones count for more than further ones.
  double passes() const {
    constexpr size_t kPlenty = 100'000;
    const size_t plenty = std::min(worker_.archive().max_points(), kPlenty);
    const double wanted =
        parameters_.scatter_passes *
        (1 + 2 * static_cast<double>(reports_ * worker_.team_size()) / static_cast<double>(plenty));
    const Seconds pass_time = in_lanes_ ? lanes_.pass_time() : annealer_.pass_time();
    const Seconds time = std::min(worker_.now(), worker_.least_time_left() / 2);
    return std::clamp(time / (pass_time + kSecondsPerTick), 0.0, wanted);
  }

  void aim(Subproblem& walker, Direction direction) {
    walker.direction = worker_.cone().narrowed(std::move(direction));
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
      aim(walker, centres_.emplace_back(next_centre()));
      walker.solution = mesh_.nearest(walker.direction).solution;
    }
    anneal(1, passes(), true);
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
    anneal(parameters_.anneal_cold, 1 + passes() / static_cast<double>(2 * turns()), false);
  }

  /// Each walker starts from its own solution, and `keeps` the result in its place if told to.
  void anneal(double heat, double passes, bool keeps) {
    reports_ += walkers_.size();
    if (in_lanes_) {
      std::vector<Subproblem*> lanes(kNumLanes);
      std::iota(lanes.begin(), lanes.end(), walkers_.data());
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
  size_t num_centres_ = 0;
  size_t turn_ = 0;
  size_t reports_ = 0;
  bool is_fruitful_ = true;
};

}  // namespace

std::unique_ptr<FrontStep> scattered_annealing(Operators& all) {
  return std::make_unique<ScatteredAnnealing>(all.worker, all.traits, all.mesh, all.annealer,
                                              all.lanes);
}

}  // namespace hammingball
