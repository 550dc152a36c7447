#pragma once

#include "hammingball/search/departures.hpp"

namespace hammingball {

/// A lukewarm Metropolis walk from points of the archive, which reports every solution on its way.
/// It reaches the points that lie beyond a ridge of dominated ones.
class Wandering {
 public:
  explicit Wandering(Worker& worker) : worker_(worker), departures_(worker) {}

  void run(double deadline) {
    const size_t n = worker_.landscape().num_variables();
    Random& random = worker_.random();
    while (worker_.now() < deadline && departures_.depart()) {
      const double temperature = departures_.typical_gain() * random.log_uniform(0.07, 0.35);
      auto variable = static_cast<Variable>(random.below(n));
      for (size_t offers = std::min<size_t>(64 * n, 16384); offers > 0; --offers) {
        variable = variable + 1 < n ? variable + 1 : 0;
        if (worker_.climber().gain(variable) >
            temperature * metropolis_thresholds()[random.next() % kNumThresholds]) {
          worker_.flip(variable);
          worker_.report();
        }
        worker_.spend(1);
      }
      worker_.climb();
    }
  }

 private:
  Worker& worker_;
  Departures departures_;
};

}  // namespace hammingball
