#pragma once

#include <algorithm>
#include <vector>

#include "hammingball/schedule/cost_model.hpp"
#include "hammingball/support/types.hpp"

namespace hammingball {

/// Foresees how long some methods will take to close the open boxes.
///
/// Each box is taken to cost what those of the fastest method did, or all the time so far if none
/// has closed any. The hard ones are left for last, and work that has been fruitless for long tends
/// to go on for several times as long, so that is added.
class ProofForecast {
 public:
  explicit ProofForecast(size_t num_methods) : methods_(num_methods) {}

  void record(size_t method, Seconds time, size_t boxes_closed, bool is_fruitful) {
    methods_[method].spent += time;
    methods_[method].closed += static_cast<double>(boxes_closed);
    spent_ += time;
    fruitless_ = is_fruitful ? 0 : fruitless_ + time;
  }

  Seconds time_for(size_t open_boxes, double pessimism) const {
    Seconds per_box = spent_;
    for (const auto [spent, closed] : methods_) {
      if (closed > 0) per_box = std::min(per_box, spent / closed);
    }
    return per_box * static_cast<double>(open_boxes) + pessimism * fruitless_;
  }

 private:
  struct Record {
    Seconds spent = 0;
    double closed = 0;
  };

  std::vector<Record> methods_;
  Seconds spent_ = 0;
  Seconds fruitless_ = 0;
};

}  // namespace hammingball
