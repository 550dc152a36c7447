#pragma once

#include "hammingball/lanes/rounded_matrix.hpp"
#include "hammingball/search/operators/metropolis.hpp"
#include "hammingball/search/operators/shared_plans.hpp"
#include "hammingball/search/traits.hpp"

namespace hammingball {

/// A share of what is left of the run. An anneal that the limit cut off would end hot.
inline constexpr double kTimeForLastAnneal = 0.97;

/// The share of the starting temperature, by the share of time used. Most of the time goes to the
/// range where the solution freezes; the quick tail serves variables with far smaller scores.
double cooling_schedule(double progress, const Parameters& parameters);

/// The same for an anneal of a few passes, whose tail is the quench.
inline double brief_schedule(size_t pass, size_t passes) {
  constexpr double kLastShare = 0.2;
  return 1 - (1 - kLastShare) * static_cast<double>(pass) / static_cast<double>(passes);
}

/// Simulated annealing on the merit. Without constraints that is the weighted sum, and the score
/// kernels make the flips, or a rounded matrix or rounded tables.
class Annealer {
 public:
  Annealer(Worker& worker, const Traits& traits, SharedPlans& plans, CompoundMove& move,
           Metropolis& metropolis);

  /// The temperature at which the climber's solution begins to lose its shape, judged by the
  /// share of its losing moves that would be accepted (Ben-Ameur, 2004).
  float initial_temperature();

  /// Cools from the settings' temperature until the deadline.
  void cool(Metropolis::Settings settings, Seconds deadline);

  /// So many passes, and then cold ones until no flip gains. Only without constraints.
  void cool_briefly(double temperature, size_t passes);

  /// What a pass over all variables has lately taken; 0 at first.
  Seconds pass_time() const { return pass_time_; }

 private:
  enum class Kernel : std::uint8_t { kScores, kMatrix, kTables };

  double loss_of(Variable variable);
  /// The fastest that is fine enough for an anneal from here, ready for it.
  Kernel load_kernel(double temperature);
  /// Offers a few thousand flips, and returns how many.
  size_t offer_in_kernel(float temperature, Kernel kernel);
  size_t offer(MetropolisPass pass, Kernel kernel);

  Worker& worker_;
  SharedPlans& plans_;
  CompoundMove& move_;
  Metropolis& metropolis_;
  Variable num_variables_;
  Variable next_ = 0;
  std::vector<Variable> flipped_;
  bool suits_matrix_;
  bool suits_tables_;
  std::optional<RoundedMatrix> matrix_;
  std::optional<RoundedTables> tables_;
  Seconds pass_time_ = 0;
};

}  // namespace hammingball
