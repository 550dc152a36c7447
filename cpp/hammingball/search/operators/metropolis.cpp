#include "hammingball/search/operators/metropolis.hpp"

namespace hammingball {

Metropolis::Metropolis(Worker& worker, Merit& merit, CompoundMove& move)
    : worker_(worker),
      rows_(worker.climber().neighbourhood().constraints()),
      merit_(merit),
      move_(move),
      num_variables_(worker.landscape().num_variables()) {}

void Metropolis::draw_penalties(double temperature) {
  if (rows_.size() == 0) return;
  const Parameters& parameters = worker_.parameters();
  Random& random = worker_.random();
  merit_.set_stiffness(temperature * random.log_uniform({parameters.penalty_low_stiffness,
                                                         parameters.penalty_low_stiffness *
                                                             parameters.schedule_narrow_span}));
  move_.set_breakage_cost(temperature * random.log_uniform({parameters.penalty_low_breakage,
                                                            parameters.penalty_low_breakage *
                                                                parameters.schedule_wide_span}));
}

void Metropolis::report(Subproblem* subproblem) {
  worker_.report();
  const Climber& climber = worker_.climber();
  if (subproblem != nullptr && climber.feasible())
    subproblem->take_if_better(climber.solution(), climber.objectives());
}

void Metropolis::offer(size_t count, const Settings& settings) {
  const float* thresholds = metropolis_thresholds();
  for (; count > 0; --count) {
    next_ = next_ + 1 < num_variables_ ? next_ + 1 : 0;
    const double least =
        settings.temperature * thresholds[worker_.random().next() % kNumThresholds];
    if (!settings.follow_up) {
      const auto [gain, breaks] = move_.forecast(next_, least);
      if (gain <= least) continue;
      if (!breaks) {
        worker_.flip(next_);
        report(settings.subproblem);
        continue;
      }
    }
    if (!move_.extend(next_)) continue;
    if (settings.follow_up) move_.follow_up(false);
    report(settings.subproblem);
    move_.gain() > least ? move_.keep() : move_.undo();
  }
}

size_t Metropolis::offer_batch(const Settings& settings) {
  constexpr size_t kBatch = 128;
  // One move can take thousands of flips, and the caller must get to look at the clock.
  constexpr double kMaxMovesPerOffer = 32;
  const size_t piece = settings.follow_up ? 1 : 8;
  const size_t size = std::max(kBatch, rows_.priced_rows().size());
  const double enough = worker_.moves_spent() + kMaxMovesPerOffer * static_cast<double>(size);
  size_t count = 0;
  for (; count < size && worker_.moves_spent() < enough; count += piece) offer(piece, settings);
  merit_.adapt_multipliers(static_cast<double>(count) / static_cast<double>(num_variables_));
  return count;
}

void Metropolis::quench(Subproblem* subproblem) {
  constexpr int kMaxPasses = 16;
  constexpr double kWall = 1e12;  // A stiffness, as a multiple of the usual, that nothing passes.
  if (rows_.priced_rows().empty()) return;
  const std::vector<double> multipliers = merit_.multipliers();
  const double stiffness = merit_.stiffness();
  for (int pass = 0; pass < kMaxPasses && !worker_.climber().feasible(); ++pass) {
    merit_.set_stiffness(worker_.parameters().penalty_stiffening * merit_.stiffness());
    offer(num_variables_, {0, false, subproblem});
    merit_.adapt_multipliers(1);
  }
  merit_.set_multipliers({});
  merit_.set_stiffness(kWall * stiffness);
  offer(num_variables_, {0, false, subproblem});
  merit_.set_multipliers(multipliers);
  merit_.set_stiffness(stiffness);
}

}  // namespace hammingball
