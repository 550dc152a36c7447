#pragma once

#include "hammingball/search/departures.hpp"
#include "hammingball/search/knob.hpp"

namespace hammingball {

/// Annealing on the weighted sum less a penalty. A row's weight rises while it is violated and
/// falls while it holds, so it settles near the row's Lagrange multiplier: a budget then costs
/// each variable its fair price, however many variables there are.
class PenaltyAnnealing {
 public:
  PenaltyAnnealing(Worker& worker, Departures& departures)
      : worker_(worker),
        climber_(worker.climber()),
        slacks_(climber_.slacks()),
        rows_(climber_.neighbourhood().constraints()),
        departures_(departures) {
    for (Row row = 0; row < rows_.size(); ++row) {
      (rows_[row].local ? local_rows_ : global_rows_).push_back(row);
    }
  }

  void run(double deadline) {
    const size_t n = worker_.landscape().num_variables();
    while (worker_.now() < deadline) {
      departures_.depart();
      climber_.pause();
      slacks_.set_all_weights(1);
      const double hot = worker_.random().log_uniform(KNOB(HLO, 0.05), KNOB(HHI, 0.5));
      const double passes = worker_.random().log_uniform(16, KNOB(PASSES, 4096));
      const double start = worker_.now();
      double offered = 0;
      // The anneal ends after its passes or at the deadline, whichever comes first.
      for (double progress = 0; progress < 1; offered += kChunk) {
        shake(hot * (1 - progress), progress);
        progress = std::max(offered / (passes * static_cast<double>(n)),
                            (worker_.now() - start) / std::max(deadline - start, 1e-9));
      }
    }
  }

 private:
  static constexpr int kChunk = 256;

  void shake(double temperature, double progress) {
    const size_t n = worker_.landscape().num_variables();
    const double scale = 1 / departures_.typical_gain();
    const float* thresholds = metropolis_thresholds();
    // Late in the anneal, rows must hold more of the time.
    const double rise = 1 + KNOB(RISE, 0.02);
    const double fall = 1 - KNOB(FALL, 0.04) * (1.02 - progress);
    for (int i = 0; i < kChunk; ++i) {
      if (i % 32 == 0) adapt(global_rows_, rise, fall);
      if (++next_ >= n) {
        next_ = 0;
        if (++passes_ % 4 == 0) adapt(local_rows_, 1.3, 0.98);
      }
      const double gain = scale * climber_.gain(next_) + slacks_.relief(next_);
      if (gain > temperature * thresholds[worker_.random().next() % kNumThresholds]) {
        worker_.flip(next_);
        worker_.report();
      }
    }
    worker_.spend(4 * kChunk);
  }

  void adapt(const std::vector<Row>& rows, double rise, double fall) {
    for (const Row row : rows) {
      const double factor = slacks_.slack(row) < 0 ? rise : fall;
      slacks_.set_weight(row, std::clamp(slacks_.weight(row) * factor, 1e-3, 1e6));
    }
  }

  Worker& worker_;
  Climber& climber_;
  Slacks& slacks_;
  const ConstraintRows& rows_;
  Departures& departures_;
  std::vector<Row> local_rows_;
  std::vector<Row> global_rows_;
  Variable next_ = 0;
  std::uint64_t passes_ = 0;
};

}  // namespace hammingball
