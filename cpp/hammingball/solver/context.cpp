#include "hammingball/solver/context.hpp"

#include <future>

namespace hammingball {

Context::Context(std::shared_ptr<const Landscape> landscape, SolveOptions options)
    : landscape_(std::move(landscape)),
      options_(std::move(options)),
      run_(options_.limits, options_.seconds_spent),
      findings_(*landscape_) {
  if (options_.initial) findings_.archive = std::move(*options_.initial);
  const size_t d = landscape_->num_objectives();
  points_in_memory_ =
      std::max({memory_limit() / (128 + 64 * d), 2 * findings_.archive.size(), d + 1});
  bound_archive();
}

void Context::bound_archive(size_t max_points) {
  findings_.archive.set_bounds(std::min(max_points, points_in_memory_), memory_limit() / 8);
}

void Context::supervise(const Monitor& monitor, const std::function<void()>& work) {
  auto done = std::async(std::launch::async, [&] {
    try {
      work();
    } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): the run knows the reason.
    }
  });
  try {
    while (done.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
      if (monitor && !monitor(run_.progress())) run_.stop(StopReason::kInterrupted);
    }
  } catch (...) {
    run_.stop(StopReason::kInterrupted);
    throw;
  }
  done.get();
}

const CooccurrenceGraph& Context::graph() {
  if (!graph_) graph_ = std::make_shared<const CooccurrenceGraph>(*landscape_, run_.stop_flag());
  return *graph_;
}

std::shared_ptr<const Neighbourhood> Context::neighbourhood(size_t radius,
                                                            std::optional<size_t> max_moves) {
  const bool singles = radius == 1 || (max_moves && *max_moves <= landscape_->num_variables());
  if (!singles || !neighbourhood_ || neighbourhood_->moves().radius() != 1) {
    graph();
    neighbourhood_.reset();
    neighbourhood_ = std::make_shared<const Neighbourhood>(
        landscape_, NeighbourhoodOptions{radius, max_moves, options_.threads}, run_.stop_flag(),
        graph_);
  }
  return neighbourhood_;
}

}  // namespace hammingball
