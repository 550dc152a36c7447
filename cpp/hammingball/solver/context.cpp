#include "hammingball/solver/context.hpp"

#include <future>

#include "hammingball/presolve/renumbering.hpp"

namespace hammingball {

Context::Context(std::shared_ptr<const Landscape> landscape, SolveOptions options)
    : original_(std::move(landscape)),
      landscape_(original_),
      options_(std::move(options)),
      run_(options_.limits, options_.seconds_spent, options_.parameters),
      findings_(*landscape_) {
  if (options_.initial) findings_.archive = std::move(*options_.initial);
  const size_t d = landscape_->num_objectives();
  points_in_memory_ =
      std::max({memory_limit_ / (128 + 64 * d), 2 * findings_.archive.size(), d + 1});
  bound(findings_.archive);
  findings_.mailbox = options_.mailbox.get();
  if (options_.mailbox) options_.mailbox->set_region(options_.region);
}

void Context::presolve() {
  if (!landscape_->constrained()) return;
  Presolved result = hammingball::presolve(*landscape_, run_.stop_flag());
  earlier_miss_ = std::exchange(findings_.closest_miss, {});
  to_original_ = std::move(result.to_original);
  switch_to(std::move(result.landscape), result.to_reduced);
}

void Context::renumber() {
  if (presolved() || landscape_->constrained()) return;
  auto result = renumbered(*landscape_, graph(), run_.stop_flag());
  if (!result) return;
  to_original_ = std::move(result->to_original);
  switch_to(std::move(result->landscape), result->to_reduced);
}

void Context::restore() {
  if (!presolved()) return;
  findings_.broken = {};
  switch_to(original_, to_original_);
  ClosestMiss miss = std::exchange(findings_.closest_miss, std::move(earlier_miss_));
  if (findings_.archive.size() != 0) return;
  if (to_original_) miss.substitute(*to_original_);
  if (const auto solution = miss.solution()) findings_.add(*original_, *solution);
}

void Context::switch_to(std::shared_ptr<const Landscape> landscape,
                        const std::optional<Substitution>& substitution) {
  neighbourhood_.reset();
  graph_.reset();
  linear_model_.reset();
  bit_code_.reset();
  has_linearised_ = false;
  landscape_ = std::move(landscape);
  if (!substitution) return;
  findings_.archive.substitute(*substitution);
  findings_.broken = findings_.broken.substituted(*substitution);
  if (!options_.mailbox) return;
  presolved() ? options_.mailbox->translate(substitution, to_original_)
              : options_.mailbox->translate({}, {});
}

void Context::bound(Archive& archive, size_t max_points) {
  archive.set_floor(options_.region.floor);
  archive.set_bounds(std::min(max_points, points_in_memory_), memory_limit_ / 8,
                     [this] { return run_.is_overdue(); });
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

const LinearModel* Context::linear_model() {
  if (!std::exchange(has_linearised_, true) && landscape_->constrained())
    linear_model_ = linearise(*landscape_, run_.stop_flag());
  return linear_model_ ? &*linear_model_ : nullptr;
}

const BitCode* Context::bit_code() {
  if (options_.integers && !bit_code_)
    bit_code_.emplace(options_.integers, presolved() ? to_original_ : std::nullopt);
  return bit_code_ ? &*bit_code_ : nullptr;
}

const CooccurrenceGraph& Context::graph() {
  if (!graph_) graph_ = std::make_shared<const CooccurrenceGraph>(*landscape_, run_.stop_flag());
  return *graph_;
}

std::shared_ptr<const Neighbourhood> Context::neighbourhood(size_t radius,
                                                            std::optional<size_t> max_moves) {
  const size_t moves_of_radius_two =
      landscape_->num_variables() + graph().num_edges();  // At least.
  const bool singles = radius == 1 || (max_moves && *max_moves < moves_of_radius_two);
  if (!singles || !neighbourhood_ || neighbourhood_->moves().radius() != 1) {
    neighbourhood_.reset();
    neighbourhood_ = std::make_shared<const Neighbourhood>(
        landscape_, NeighbourhoodOptions{radius, max_moves, options_.threads}, run_.stop_flag(),
        graph_);
  }
  return neighbourhood_;
}

}  // namespace hammingball
