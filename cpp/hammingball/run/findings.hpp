#pragma once

#include "hammingball/run/mailbox.hpp"
#include "hammingball/run/reference_point.hpp"
#include "hammingball/run/run.hpp"

namespace hammingball {

/// Keeps the infeasible solution of least violation.
class ClosestMiss {
 public:
  void offer(double violation, Trail& trail) {
    merit_[0] = -std::min(violation, std::numeric_limits<double>::max());
    best_.add(merit_.data(), &trail);
  }
  void merge(const ClosestMiss& other) { best_.merge(other.best_); }
  void substitute(const Substitution& substitution) { best_.substitute(substitution); }
  std::optional<Bits> solution() const;

 private:
  Archive best_{1};  // Its journal makes an offer cost the flips since the last, and not n.
  std::vector<double> merit_{0};
};

/// What one step of the sweep cost and gained, over all threads.
struct StepReport {
  std::string name;
  double seconds = 0;
  std::uint64_t moves = 0;
  std::uint64_t points = 0;  // That the archive took; it may have dropped them since.
};

/// What a search has found, and when. It is given the user's landscape, for the reference point.
class Findings {
 public:
  explicit Findings(const Landscape& landscape)
      : archive(landscape.num_objectives()), landscape_(landscape) {}

  /// Evaluates a solution from scratch, and files it, and tells whether it is feasible.
  bool add(const Landscape& landscape, const Bits& solution);
  void add(const StepReport& report);
  /// Whether the front is one point that nothing in this landscape can beat.
  bool holds_ideal(const Landscape& landscape) const {
    return archive.size() == 1 && landscape.is_ideal(archive.front()[archive.first_since(0)]);
  }

  /// The point that hypervolume is measured from. It is never below the archive's floor.
  std::vector<double> reference() const;
  /// Adds an entry to the run's history.
  void record(Run& run);
  /// The run's history, with all hypervolumes measured from the final reference point.
  std::vector<Progress> history(const Run& run, const std::vector<double>& reference) const;

  Archive archive;
  ClosestMiss closest_miss;
  std::vector<StepReport> steps;
  Journal broken;  // The infeasible ones among the initial solutions.
  Mailbox* mailbox = nullptr;

 private:
  /// A front of one or two objectives, or a sample of it, by falling first objective.
  struct Sketch {
    std::vector<std::array<double, 2>> points;
    bool whole;
  };

  Sketch sketch() const;

  const Landscape& landscape_;
  std::vector<Sketch> sketches_;  // One per entry of the history, where the reference moves.
};

}  // namespace hammingball
