#pragma once

#include "hammingball/search/portfolio.hpp"
#include "hammingball/search/sweep.hpp"

namespace hammingball {

/// Search steps that are judged by what they add to the archive, and take turns in short slices.
class Fillers {
 public:
  /// Works until a deadline. Returns true if it is partway through a task that has an end.
  using Step = std::function<bool(double deadline)>;

  Fillers(Worker& worker, const SweepOptions& options) : worker_(worker), options_(options) {}

  void add(const char* name, Step step) {
    if (!options_.uses(name)) return;
    steps_.push_back(std::move(step));
    portfolio_ = Portfolio(steps_.size(), 0.9);
  }

  /// Returns the share of hypervolume gained.
  double run(double deadline) {
    const double slice = (deadline - worker_.now()) / 16;
    double total = 0;
    while (!steps_.empty() && worker_.now() < deadline) {
      const size_t choice = portfolio_.next();
      const std::uint64_t kept_before = worker_.kept();
      const double reach_before = worker_.reach();
      const double start = worker_.now();
      const bool partway = steps_[choice](std::min(start + slice, deadline));
      worker_.spend(Worker::kMoveEffort);
      const double gain = worker_.reach() - reach_before + worth(worker_.kept() - kept_before);
      total += gain;
      // When nothing pays, finishing comes first. A step with nothing to do must not be asked again
      // at once.
      portfolio_.record(choice, gain + worth(partway ? 4 : 0),
                        std::max(worker_.now() - start, slice / 2));
    }
    return total;
  }

 private:
  /// On a front of N points in d objectives, one more gains in proportion to N^(-d/(d-1)).
  double worth(std::uint64_t points) const {
    const auto d = static_cast<double>(worker_.landscape().num_objectives());
    const auto size = static_cast<double>(worker_.archive().size() + 32);
    return d == 1 ? 0
                  : 0.1 * static_cast<double>(points) *
                        portable_exp(-d / (d - 1) * portable_log(size));
  }

  Worker& worker_;
  const SweepOptions& options_;
  std::vector<Step> steps_;
  Portfolio portfolio_{0, 0};
};

}  // namespace hammingball
