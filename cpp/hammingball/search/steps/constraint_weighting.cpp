// Constraint weighting: takes the best flip for penalty and objective together. Where no flip
// helps, the violated rows gain weight, and so does the objective if it lags: behind the walk's
// best weighted sum, or in some walks behind the archive. So it swings about the edge of
// feasibility, just beyond both. On covering and packing models some walks are strict: the
// objective has no weight, but is put right at once whenever it lags.
//
// Applies: with constraints. It also finds the first feasible solution.
// Cost: choosing a flip takes about as long as making it.
// Source: the breakout method (Morris, 1993); the strict walks follow NuMVC (Cai, Su, Luo and
//   Sattar, 2013), and the random flips WalkSAT (Selman, Kautz and Cohen, 1994).

#include "hammingball/schedule/ladder.hpp"
#include "hammingball/search/penalties/constraint_weights.hpp"
#include "hammingball/search/steps/steps.hpp"

namespace hammingball {
namespace {

/// Whether each variable helps all its rows in the same direction.
bool is_monotone(const ConstraintRows& rows, size_t num_variables) {
  for (Variable variable = 0; variable < num_variables; ++variable) {
    const auto uses = rows.uses(variable);
    const auto differs = [&](const auto& use) { return (use.slope > 0) != (uses[0].slope > 0); };
    if (std::any_of(uses.begin(), uses.end(), differs)) return false;
  }
  return true;
}

/// Whether one flip can take some constraint from below its lower bound to above its upper one.
bool can_overshoot(const ConstraintRows& rows) {
  for (Row row = 1; row < rows.size(); ++row) {
    if (rows[row].constraint != rows[row - 1].constraint) continue;
    // The row of the lower bound comes first.
    const Wide width = Wide{rows[row].bound} - Wide{rows[row - 1].bound};
    if (width < Wide{rows[row].largest_change - 1}) return true;
  }
  return false;
}

class ConstraintWeighting final : public FrontStep {
 public:
  ConstraintWeighting(Worker& worker, FrontSampler& sampler)
      : worker_(worker),
        climber_(worker.climber()),
        parameters_(worker.parameters()),
        sampler_(sampler),
        rows_(climber_.neighbourhood().constraints()),
        penalties_(climber_),
        free_from_(worker.landscape().num_variables()),
        last_gains_(free_from_.size()),
        sampled_flips_(static_cast<size_t>(parameters_.weighting_sampled_flips)),
        screened_flips_(sampled_flips_ +
                        kScreenedPerRow * rows_.all_members().size() / free_from_.size()),
        monotone_(is_monotone(rows_, free_from_.size())),
        can_overshoot_(can_overshoot(rows_)),
        weights_(worker.landscape().num_objectives()),
        lengths_(parameters_.weighting_shortest, parameters_.weighting_longest, parameters_) {}

  void explore(Seconds deadline) override {
    constexpr int kFlipsPerBatch = 64;
    if (flips_ < last_flip_ && worker_.moves() != moves_at_end_) resume_walk();
    do {
      const Yield before = worker_.yield();
      if (flips_ >= last_flip_) start_walk();
      do {
        for (int i = 0; i < kFlipsPerBatch; ++i) take_a_flip();
      } while (flips_ < last_flip_ && worker_.now() < deadline);
      const Yield part = worker_.yield() - before;
      // What a small front gained early on says little about what will find its last points.
      walk_ = {worker_.front_is_small() ? 0 : walk_.gain + part.gain, walk_.cost + part.cost};
      if (flips_ >= last_flip_) lengths_.record(std::exchange(walk_, {}));
    } while (worker_.now() < deadline);
    moves_at_end_ = worker_.moves();
    solution_at_end_ = climber_.solution();
  }

  /// A strict walk that never lags takes the repairs that cost the objective least.
  void repair(const Bits& solution, Seconds deadline) override {
    worker_.go_to(solution);
    penalties_.reset();
    worker_.spend(rows_.size());
    typical_gain_ = sampler_.measure_gain();
    strict_ = true;
    last_feasible_ = flips_;
    to_beat_ = -Wide{kMaxMagnitude} * std::numeric_limits<Value>::max();
    while (!climber_.feasible() && worker_.now() < deadline) take_a_flip();
    strict_ = false;
    last_flip_ = 0;
  }

  /// Under repaired rows a walk gains seldom but much, so it counts as always partway.
  bool is_partway() const override { return rows_.any_repaired(); }
  bool is_trusted() const override { return rows_.any_repaired() && worker_.front_is_small(); }

 private:
  // These keep the choice of a flip about as dear as making it. Weighing one reads its long rows.
  static constexpr size_t kSampledRows = 8;
  static constexpr size_t kReadsPerFlip = 512;
  static constexpr size_t kScreenedPerRow = 64;  // That a typical variable is in.
  static constexpr double kTabu = 1e12;
  static constexpr double kTie = 1e-9;

  struct Candidate {
    Variable variable;
    double score;
  };

  void start_walk() {
    constexpr size_t kLeastVariables = 100;
    // Until something feasible is found, one walk goes on and keeps what its weights have learnt.
    const bool from_archive = go_to_start();
    to_beat_.reset();
    if (from_archive) draw_style();
    if (from_archive || flips_ == 0) {
      if (!from_archive) go_where_rows_are_safest();
      penalties_.reset();
      worker_.spend(rows_.size());
      pressure_ = 0;
    }
    weights_ = climber_.weights();
    typical_gain_ = sampler_.typical_gain();
    pressure_step_ = worker_.random().log_uniform(
                         {parameters_.weighting_low_pressure,
                          parameters_.weighting_low_pressure * parameters_.schedule_wide_span}) /
                     typical_gain_;
    for (Variable variable = 0; variable < last_gains_.size(); ++variable) read_gain(variable);
    const double factor = weights_.size() == 1 ? parameters_.weighting_one_objective_factor : 1;
    last_flip_ = flips_ + static_cast<std::uint64_t>(
                              factor * lengths_.value() *
                              static_cast<double>(free_from_.size() + kLeastVariables));
  }

  /// False if the archive is empty. On a small front, the normals of the hull are the weights that
  /// may still find a supported point.
  bool go_to_start() {
    const bool has_holes = worker_.archive().size() > 1 && worker_.front_is_small();
    if (!has_holes || worker_.random().below(2) == 0) return sampler_.start_anywhere();
    sampler_.start_beside_hole();
    return true;
  }

  /// The points of a small front lie far apart, many below the hull, and often share one basin. So
  /// there half the walks look behind the archive, and set out from another point than the one they
  /// face.
  void draw_style() {
    Random& random = worker_.random();
    const bool small = weights_.size() > 1 && worker_.front_is_small();
    strict_ = small && monotone_ && random.below(2) == 0;
    if (small && random.below(2) == 0) {
      worker_.go_to_slot(worker_.random_slot());
    } else if (random.uniform() >= parameters_.start_exploration) {
      to_beat_ = height();
    }
  }

  /// Another step has had the climber.
  void resume_walk() {
    worker_.go_to(solution_at_end_);
    climber_.set_weights(weights_);
    penalties_.refresh();
    worker_.spend(rows_.size());
  }

  Wide height() const { return climber_.weights().dot(climber_.objectives().data()); }

  bool is_lagging() {
    if (!to_beat_) return worker_.covered(climber_.objectives().data());
    if (climber_.feasible()) to_beat_ = std::max(*to_beat_, height());
    return height() <= *to_beat_;
  }

  /// Gives each variable the value that endangers fewer rows. An assignment then starts empty.
  void go_where_rows_are_safest() {
    Bits start = climber_.solution();
    for (Variable variable = 0; variable < start.size(); ++variable) {
      double lead = 0;
      for (const auto& use : rows_.uses(variable)) {
        const RowKind kind = rows_.kind(use.row);
        const bool clause = kind == RowKind::kClause || kind == RowKind::kExactlyOne;
        lead += std::copysign(clause ? 1 / static_cast<double>(rows_.members(use.row).size()) : 1,
                              static_cast<double>(use.slope));
      }
      if (lead != 0) start.set(variable, lead > 0);
    }
    climber_.reset(start);
    worker_.report();
  }

  void take_a_flip() {
    ++flips_;
    reads_ = 0;
    best_.reset();
    if (is_noise_due()) {
      choose_at_random();
    } else if (strict_) {
      choose_strictly();
    } else {
      choose_under_pressure();
    }
    Random& random = worker_.random();
    const Variable variable =
        best_ ? best_->variable : static_cast<Variable>(random.below(free_from_.size()));
    free_from_[variable] = flips_ + (strict_ ? 2 : 1) + random.below(2);  // Longer bans do harm.
    penalties_.flip(variable);
    worker_.flip(variable);
    worker_.report();
  }

  /// Weights only play rows off against each other, and cannot end a cycle that overshoots one
  /// equality from either side. So the fewer the rows, the more often a flip is left to chance.
  bool is_noise_due() {
    constexpr std::uint64_t kPatience = 64;  // In flips. Most walks are feasible again by then.
    constexpr size_t kShortestPeriod = 5;    // With more noise, it would outrun the repairs.
    if (climber_.feasible()) last_feasible_ = flips_;
    return can_overshoot_ && flips_ > last_feasible_ + kPatience &&
           worker_.random().below(std::max(rows_.size(), kShortestPeriod)) == 0;
  }

  void choose_at_random() {
    const auto members = rows_.members(random_violated_row());
    if (!members.empty())
      best_ = Candidate{members[worker_.random().below(members.size())].variable, 0};
  }

  void choose_under_pressure() {
    const auto violated = climber_.slacks().violated();
    for (size_t i = 0; i < std::min(violated.size(), kSampledRows) && reads_ < kReadsPerFlip; ++i) {
      consider_repairs(violated.size() <= kSampledRows ? violated[i] : random_violated_row());
    }
    const bool lagging = is_lagging();
    if (lagging || violated.empty()) consider_improvements();
    if (best_ && best_->score > 0) return;
    if (lagging) pressure_ += pressure_step_;
    raise_weights_and_repair();
  }

  void choose_strictly() {
    if (is_lagging() || climber_.feasible()) consider_improvements();
    if (!best_) raise_weights_and_repair();
  }

  void raise_weights_and_repair() {
    const auto violated = climber_.slacks().violated();
    if (violated.empty()) return;
    for (const Row row : violated) penalties_.raise(row);
    worker_.spend(violated.size());
    best_.reset();
    consider_repairs(random_violated_row());
  }

  /// A strict walk judges a flip by what it does to the rows for each unit of the objective.
  double score_of(double repaired, double gain) const {
    if (!strict_) return repaired + pressure_ * gain;
    const double size = std::max(std::abs(gain) / typical_gain_, kTieBreak);
    return (repaired > 0) == (gain > 0) ? repaired * size : repaired / size;
  }

  Row random_violated_row() {
    const auto violated = climber_.slacks().violated();
    return violated[worker_.random().below(violated.size())];
  }

  float read_gain(Variable variable) {
    const float gain = climber_.gain(variable);
    last_gains_[variable] = std::abs(gain) < kTieBreak * typical_gain_ ? 0 : std::abs(gain);
    return std::copysign(last_gains_[variable], gain);
  }

  void consider(Variable variable) {
    const size_t reads = rows_.nonlocal_uses(variable).size();
    reads_ += reads;
    worker_.spend(1 + reads / 4);
    double score = score_of(penalties_.gain(variable), read_gain(variable));
    if (free_from_[variable] > flips_) score -= kTabu;
    if (beats_best(variable, score)) best_ = Candidate{variable, score};
  }

  /// Ties go to the variable that has rested longest.
  bool beats_best(Variable variable, double score) const {
    return !best_ ||
           (score > best_->score - kTie &&
            (score > best_->score + kTie || free_from_[variable] < free_from_[best_->variable]));
  }

  /// Up to sampled_flips_ of the variables that would help, from a random place on.
  void consider_repairs(Row row) {
    const auto members = rows_.members(row);
    const bool nonlinear = rows_.kind(row) == RowKind::kNonlinear;  // Its slopes hide its products.
    const size_t most_reads = reads_ + kReadsPerFlip / 2;
    size_t place = members.size() <= sampled_flips_ ? 0 : worker_.random().below(members.size());
    for (size_t i = 0, count = 0;
         i < members.size() && count < sampled_flips_ && reads_ < most_reads; ++i) {
      place = place + 1 < members.size() ? place + 1 : 0;
      const auto [variable, slope] = members[place];
      if (!nonlinear && climber_.solution()[variable] == (slope > 0)) continue;
      consider(variable);
      ++count;
    }
  }

  /// Screens many improving flips by what is at hand, and weighs only those that may be the best.
  void consider_improvements() {
    for (const auto flips : climber_.improving_flips()) {
      const size_t count = std::min(flips.size(), screened_flips_);
      const size_t first = worker_.random().below(flips.size());
      const size_t before_wrap = std::min(count, flips.size() - first);
      size_t weighed = 0;
      screen({flips.data() + first, before_wrap}, weighed);
      screen({flips.data(), count - before_wrap}, weighed);
      worker_.spend(count / 8);
    }
  }

  void screen(Span<const Variable> flips, size_t& weighed) {
    constexpr size_t kUnscreened = 4;  // They renew gains that have gone stale.
    const auto hope = [&](Variable variable) {
      return score_of(penalties_.local_gain(variable), last_gains_[variable]);
    };
    for (const Variable* flip = flips.begin(); flip != flips.end() && weighed < sampled_flips_;
         ++flip) {
      if (weighed >= kUnscreened) {
        const double bar = best_->score - kTie;
        flip = std::find_if(flip, flips.end(),
                            [&](Variable variable) { return hope(variable) > bar; });
        if (flip == flips.end()) return;
        if (!beats_best(*flip, hope(*flip))) continue;
      }
      consider(*flip);
      ++weighed;
    }
  }

  Worker& worker_;
  Climber& climber_;
  const Parameters& parameters_;
  FrontSampler& sampler_;
  const ConstraintRows& rows_;
  ConstraintWeights penalties_;
  double pressure_ = 0;  // The weight of the objective.
  double pressure_step_ = 0;
  double typical_gain_ = 1;
  std::uint64_t flips_ = 0;
  std::uint64_t last_flip_ = 0;      // Of this walk.
  std::uint64_t last_feasible_ = 0;  // The latest flip from a feasible solution, or into a repair.
  std::uint64_t moves_at_end_ = 0;
  std::vector<std::uint64_t> free_from_;  // Per variable, the flip at which it may flip again.
  std::vector<float> last_gains_;  // Per variable, the size of its weighted score when last read.
  size_t sampled_flips_;
  size_t screened_flips_;
  bool monotone_;
  bool can_overshoot_;
  Weights weights_;
  Bits solution_at_end_;
  Ladder lengths_;               // In flips per variable.
  Yield walk_;                   // Of this walk so far.
  std::optional<Wide> to_beat_;  // In a walk that follows the weighted sum, its best so far.
  std::optional<Candidate> best_;
  size_t reads_ = 0;
  bool strict_ = false;
};

}  // namespace

std::unique_ptr<FrontStep> constraint_weighting(Operators& all) {
  return std::make_unique<ConstraintWeighting>(all.worker, all.sampler);
}

}  // namespace hammingball
