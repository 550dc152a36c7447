#pragma once

#include "hammingball/run/worker.hpp"
#include "hammingball/search/portfolio.hpp"

namespace hammingball {

/// Iterated local search: flips a small connected region, climbs, and undoes it all if worse.
class Kicks {
 public:
  explicit Kicks(Worker& worker) : worker_(worker) {}

  /// Kicks a batch of places, or until the deadline. Starts from a local optimum, and ends on one
  /// that is no worse.
  void run(double deadline) {
    const size_t batches = worker_.landscape().num_variables() / 16 + 4;
    for (size_t batch = 0; batch < batches && (batch == 0 || worker_.now() < deadline); ++batch) {
      const size_t choice = sizes_.next();
      const std::uint64_t moves_before = worker_.moves();
      double gain = 0;
      for (int i = 0; i < 16; ++i) gain += kick(size_t{1} << choice);
      sizes_.record(choice, gain, static_cast<double>(worker_.moves() - moves_before));
    }
  }

 private:
  bool among_first(size_t count, Variable variable) const {
    return std::count(flips_.data(), flips_.data() + count, variable) != 0;
  }

  /// Returns the gain.
  double kick(size_t size) {
    Climber& climber = worker_.climber();
    const CooccurrenceGraph& graph = climber.neighbourhood().graph();
    const Wide before = climber.weights().dot(climber.objectives().data());
    // Going through the variables in order keeps the work in cache.
    centre_ = centre_ + 1 < graph.num_variables() ? centre_ + 1 : 0;
    flips_.assign(1, centre_);
    for (size_t i = 1; i < size; ++i) {
      const Variable next = graph.random_neighbour(flips_.back(), worker_.random());
      if (!among_first(flips_.size(), next)) flips_.push_back(next);
    }
    for (const Variable variable : flips_) worker_.flip(variable);
    // The surroundings settle first, or the climb would mostly just undo the kick.
    for (size_t i = 0, kicked = flips_.size(); i < kicked; ++i) {
      for (const Variable other : graph.neighbours(flips_[i])) {
        if (climber.gain(other) <= 0 || among_first(kicked, other)) continue;
        flips_.push_back(other);
        worker_.flip(other);
      }
    }
    while (const auto choice = climber.choose()) {
      for (const Variable variable : climber.variables(*choice)) flips_.push_back(variable);
      climber.take(*choice);
      worker_.moved();
    }
    const Wide gain = climber.weights().dot(climber.objectives().data()) - before;
    if (gain >= 0) return static_cast<double>(gain);
    // A variable that flipped twice is back already.
    std::sort(flips_.begin(), flips_.end());
    for (size_t i = 0; i < flips_.size(); ++i) {
      if (i + 1 < flips_.size() && flips_[i] == flips_[i + 1]) {
        ++i;
      } else {
        worker_.flip(flips_[i]);
      }
    }
    return 0;
  }

  Worker& worker_;
  Portfolio sizes_{5, 0.999};
  Variable centre_ = 0;
  std::vector<Variable> flips_;
};

}  // namespace hammingball
