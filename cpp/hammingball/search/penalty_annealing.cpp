#include "hammingball/search/penalty_annealing.hpp"

namespace hammingball {

PenaltyAnnealing::PenaltyAnnealing(Worker& worker, Departures& departures)
    : worker_(worker),
      climber_(worker.climber()),
      slacks_(climber_.slacks()),
      rows_(climber_.neighbourhood().constraints()),
      departures_(departures),
      multipliers_(rows_.size()) {
  for (Row row = 0; row < rows_.size(); ++row) {
    (rows_[row].local ? local_rows_ : global_rows_).push_back(row);
  }
}

void PenaltyAnnealing::run(double deadline) {
  const auto n = static_cast<double>(worker_.landscape().num_variables());
  Random& random = worker_.random();
  while (worker_.now() < deadline) {
    departures_.depart(0.7);
    climber_.pause();
    slacks_.set_all_weights(1);
    const double hot = random.log_uniform(0.03, 0.5);
    const double offers = n * random.log_uniform(8, 512);
    stiffness_ = hot * random.log_uniform(0.03, 0.5);
    const double start = worker_.now();
    // The anneal ends after its offers or at the deadline, whichever comes first.
    size_t offered = 0;
    for (double progress = 0; progress < 1;) {
      offered += shake(hot * (1 - progress));
      progress = std::max(static_cast<double>(offered) / offers,
                          (worker_.now() - start) / std::max(deadline - start, 1e-9));
    }
  }
}

size_t PenaltyAnnealing::shake(double temperature) {
  const size_t n = worker_.landscape().num_variables();
  const size_t offers = std::max<size_t>(128, global_rows_.size());
  const double scale = 1 / departures_.typical_gain();
  const float* thresholds = metropolis_thresholds();
  for (size_t i = 0; i < offers; ++i) {
    next_ = next_ + 1 < n ? next_ + 1 : 0;
    if (next_ == 0 && ++passes_ % 4 == 0) adapt_weights();
    const double gain = scale * climber_.gain(next_) + relief(next_);
    if (gain > temperature * thresholds[worker_.random().next() % kNumThresholds]) {
      worker_.flip(next_);
      worker_.report();
    }
    worker_.spend(4);
  }
  adapt_multipliers(offers);
  return offers;
}

double PenaltyAnnealing::relief(Variable variable) const {
  double result = slacks_.local_relief(variable);
  for (const auto& use : rows_.global_uses(variable)) {
    const double per_step = rows_[use.row].per_step;
    const double change =
        static_cast<double>(rows_.change(use, variable, climber_.solution())) * per_step;
    const double midway = static_cast<double>(slacks_.slack(use.row)) * per_step + change / 2;
    result += change * std::max(multipliers_[use.row] - stiffness_ * midway, 0.0);
  }
  return result;
}

/// A multiplier takes a fraction of a pass to absorb what the stiffness adds to its price.
void PenaltyAnnealing::adapt_multipliers(size_t offers) {
  const double passes =
      static_cast<double>(offers) / static_cast<double>(worker_.landscape().num_variables());
  for (const Row row : global_rows_) {
    const double slack = static_cast<double>(slacks_.slack(row)) * rows_[row].per_step;
    multipliers_[row] =
        std::clamp(multipliers_[row] - std::min(6 * passes, 0.25) * stiffness_ * slack, 0.0, 1e6);
  }
}

void PenaltyAnnealing::adapt_weights() {
  for (const Row row : local_rows_) {
    const double factor = slacks_.slack(row) < 0 ? 1.3 : 0.98;
    slacks_.set_weight(row, std::clamp(slacks_.weight(row) * factor, 1e-3, 1e6));
  }
}

}  // namespace hammingball
