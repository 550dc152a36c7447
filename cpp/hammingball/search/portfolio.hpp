#pragma once

#include <algorithm>
#include <vector>

#include "hammingball/support/random.hpp"

namespace hammingball {

/// Shares effort among alternatives, by what each has lately gained for its cost.
class Portfolio {
 public:
  /// `memory` is the weight that an alternative's past keeps at each new record.
  Portfolio(size_t size, double memory) : records_(size), memory_(memory) {}

  void record(size_t index, double gain, double cost) {
    Record& record = records_[index];
    record = {memory_ * record.gain + gain, memory_ * record.cost + cost};
  }

  /// Each keeps a little, since what does not pay now may pay later.
  double share(size_t index) const {
    constexpr double kReserve = 0.15;
    const double even = 1 / static_cast<double>(records_.size());
    double total = 0;
    for (const Record& record : records_) total += record.merit();
    return total > 0 ? kReserve * even + (1 - kReserve) * records_[index].merit() / total : even;
  }

  size_t draw(Random& random) const {
    size_t index = 0;
    for (double rest = random.uniform(); index + 1 < records_.size(); ++index) {
      rest -= share(index);
      if (rest < 0) break;
    }
    return index;
  }

 private:
  struct Record {
    double gain = 0;
    double cost = 0;
    double merit() const { return cost > 0 ? (gain / cost) * (gain / cost) : 0; }
  };

  std::vector<Record> records_;
  double memory_;
};

}  // namespace hammingball
