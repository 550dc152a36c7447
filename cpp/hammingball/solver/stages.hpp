#pragma once

#include "hammingball/exact/half_space.hpp"
#include "hammingball/search/strategy.hpp"
#include "hammingball/solver/prover.hpp"

namespace hammingball {

/// The stages of `solve`, in their order. Any but the last may be cut short by Stopped.
class Stages {
 public:
  explicit Stages(Context& context);

  /// Whether the front is known to be complete, so that no further stage can add to it.
  bool is_settled() const { return outcome_.proof || findings_.holds_ideal(landscape()); }

  void take_initial();
  /// Presolves, or renumbers.
  void simplify();
  /// Gives a proof all threads, after a brief search. "auto" does so only with few variables.
  void prove_first();
  /// Finds the weights that lead into a region of interest, by a brief search for the whole front.
  void locate_region();
  /// Until a limit, with the subsolvers beside it.
  void search();
  /// Finds the least violation, if infeasibility is proven.
  void explain_infeasibility();
  Outcome conclude();

 private:
  const Landscape& landscape() const { return context_.landscape(); }
  void prepare_fallback();
  bool has_time_to_renumber() const;
  void find_front(Budget& budget);
  void prove_exactly();
  void search_briefly(double extra_moves);
  /// Returns what it has built for the lanes.
  std::shared_ptr<SharedPlans> sweep_until(const Limits& limits, size_t threads);
  void run_multistart();
  void run_sweep();
  std::shared_ptr<const Neighbourhood> prepare_search(size_t radius, size_t max_moves);
  Strategy strategy(const Neighbourhood& moves, size_t threads) const;
  Pivot sweep_pivot() const;
  size_t max_points() const;
  std::optional<double> gap_of(const Landscape& solved, const Front& front) const;

  Context& context_;
  const SolveOptions& options_;
  Run& run_;
  Findings& findings_;
  size_t initial_size_;
  bool resumes_ = false;
  Findings fallback_;
  std::optional<Prover> prover_;
  // From `locate_region`, for the sweep.
  Cone cone_;
  std::shared_ptr<SharedPlans> rounded_;
  Seconds covered_ = 0;
  std::vector<HalfSpace> half_spaces_;
  Outcome outcome_;
};

}  // namespace hammingball
