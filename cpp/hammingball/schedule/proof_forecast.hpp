#pragma once

#include <algorithm>

#include "hammingball/schedule/cost_model.hpp"
#include "hammingball/support/types.hpp"

namespace hammingball {

/// Foresees how long the open boxes will take to close.
///
/// The easy boxes close first, so each is taken to cost what the latest ones did. Work that has
/// been fruitless for long tends to go on for several times as long, so that is added.
class ProofForecast {
 public:
  void record(Seconds time, size_t boxes_closed, bool is_fruitful) {
    // A task's weight grows with the square of the time before it.
    const double kept = time > 0 ? spent_ / (spent_ + time) : 1;
    spent_ += time;
    recent_time_ = kept * kept * recent_time_ + time;
    recent_boxes_ = kept * kept * recent_boxes_ + static_cast<double>(boxes_closed);
    fruitless_ = is_fruitful ? 0 : fruitless_ + time;
  }

  bool has_closed_lately() const { return recent_boxes_ >= 1; }
  Seconds time_for(size_t open_boxes, double pessimism) const {
    const Seconds per_box = recent_time_ / std::max(recent_boxes_, 1.0 / 3);
    return per_box * static_cast<double>(open_boxes) + pessimism * fruitless_;
  }

 private:
  Seconds spent_ = 0;
  Seconds recent_time_ = 0;  // About a third of it.
  double recent_boxes_ = 0;
  Seconds fruitless_ = 0;
};

}  // namespace hammingball
