#pragma once

#include <functional>
#include <memory>
#include <set>
#include <string>

#include "hammingball/archive/archive.hpp"
#include "hammingball/run/findings.hpp"
#include "hammingball/scores/pivots.hpp"

namespace hammingball {

enum class Algorithm : std::uint8_t { kAuto, kMultistart, kSweep, kExact };

/// How a front was shown to be complete.
enum class Proof : std::uint8_t {
  kPresolve,
  kEnumeration,
  kElimination,
  kDuals,  // The partner's, with the boxes that they leave enumerated; all exactly.
  kMip,    // The same, and the partner's branching with every leaf checked.
  kBound,  // One point has the best value of every subfunction.
};

class Consultation;
/// A solver of linear programs, which "auto" and "exact" give turns on constrained landscapes. It
/// is called on a thread of the search.
using Partner = std::function<void(Consultation&)>;

/// Solutions that the run evaluates on its own clock.
struct InitialSolutions {
  size_t count = 0;
  std::function<const Bits&(size_t index)> read;  // Mostly called in rising order.
  std::vector<Variable> places;  // The landscape's variable for each of theirs; empty for the same.
};

struct InitialTally {
  size_t taken = 0;  // Short of their count if the run stopped first.
  size_t infeasible = 0;
};

struct SolveOptions {
  Algorithm algorithm = Algorithm::kAuto;
  Limits limits{10.0, std::nullopt};
  double seconds_spent = 0;      // Of the time limit, by the caller.
  std::optional<size_t> radius;  // Chosen from the landscape if not given.
  std::optional<Pivot> pivot;
  std::uint64_t seed = 0;
  size_t threads = 1;
  std::optional<size_t> max_points;
  /// Feasible solutions of this landscape with their points, for the front to start from.
  std::optional<Archive> initial;
  InitialSolutions initial_solutions;
  /// Whether the seed decides which of several equal solutions a proof keeps.
  bool random_ties = false;
  Partner partner;
  /// For tests: leaves all proofs and bounds to the partner, however small the landscape or the
  /// run.
  bool partner_alone = false;
  /// Steps of the sweep to leave out, for ablation studies.
  std::set<std::string> disabled_steps;
};

struct Outcome {
  explicit Outcome(size_t num_objectives) : front(num_objectives) {}

  Archive front;
  Algorithm algorithm = Algorithm::kSweep;  // The one that had the last word; never kAuto.
  StopReason stop_reason = StopReason::kComplete;
  bool exact = false;
  std::optional<Proof> proof;
  bool thinned = false;
  std::optional<double> gap;         // A proven bound on the share of hypervolume missing.
  std::vector<double> reference;     // The point that the gap and the history are measured from.
  std::optional<Bits> closest_miss;  // The least violating solution, when the front is empty.
  size_t radius = 0;                 // Of the stored moves; 0 if there were none.
  InitialTally initial;
  std::uint64_t moves = 0;
  double setup_seconds = 0;
  std::vector<Progress> history;
  std::vector<StepReport> steps;
  std::optional<size_t> failing_constraint;  // Where presolve has proven infeasibility.
};

/// Called on the caller's thread about fifty times a second. Returning false stops the search.
using Monitor = std::function<bool(const Progress&)>;

/// Throws the std::invalid_argument that `solve` would.
void check_options(const Landscape& landscape, const SolveOptions& options);

Outcome solve(const std::shared_ptr<const Landscape>& landscape, SolveOptions options,
              const Monitor& monitor = {});

}  // namespace hammingball
