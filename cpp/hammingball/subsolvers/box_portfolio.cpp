#include "hammingball/subsolvers/box_portfolio.hpp"

namespace hammingball {

void BoxPortfolio::retire(size_t method) {
  allocator_.retire(method);
  is_retired_[method] = true;
}

double BoxPortfolio::record(size_t method, const Task& task, bool has_stalled) {
  constexpr Seconds kEvenTrial = 0.02;
  const size_t settled = task.closed + (task.has_found_points ? 1 : 0);
  allocator_.record(method, {static_cast<double>(settled), task.time});
  // As in bandit algorithms, the trials of the slower methods grow with the root of the time.
  const double floor = std::sqrt(kEvenTrial / (kEvenTrial + spent_));
  for (size_t other = 0; other < allocator_.size(); ++other)
    allocator_.set_floor(other, is_retired_[other] ? 0 : floor);

  forecast_.record(task.has_progressed ? 0 : task.time - task.on_region, task.closed,
                   task.has_progressed || settled > 0);
  const size_t open = exchange_.num_open_boxes();
  const Seconds foreseen =
      task.time + forecast_.time_for(open, exchange_.parameters().subsolver_pessimism);
  const Seconds at_most =
      odds(task.has_progressed, has_stalled) * std::min(exchange_.left(), exchange_.length());
  const bool may_end = open > 0 && exchange_.allows_proof() && foreseen < at_most;
  length_ = may_end ? foreseen / at_most : kInfinity;
  const Seconds whole = foreseen + std::exchange(spent_, spent_ + task.time);
  return may_end ? task.time / whole : 0;
}

/// By what factor a proof may be foreseen to overrun the time left, and still be pursued. A search
/// that has stalled loses little to a long shot. One that still gains gives way only to a proof
/// that is seen to advance.
double BoxPortfolio::odds(bool has_progressed, bool has_stalled) const {
  constexpr double kAfterSuccess = 3;
  constexpr double kWithoutSuccess = 0.25;
  if (!has_stalled) return has_progressed || forecast_.has_closed_lately() ? 1 : 0;
  return has_progressed || exchange_.num_closed_boxes() != 0 ? kAfterSuccess : kWithoutSuccess;
}

}  // namespace hammingball
