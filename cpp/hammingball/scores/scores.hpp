#pragma once

#include <memory>

#include "hammingball/landscape/weights.hpp"
#include "hammingball/scores/buckets.hpp"
#include "hammingball/support/thresholds.hpp"

namespace hammingball {

/// One Metropolis pass over the variables from `first` (a multiple of 8) to `end`.
struct MetropolisPass {
  Variable first;
  Variable end;
  float temperature;  // In units of the rough weighted sum.
};

/// One climber's objectives and scores. Behind this interface lie the climber's only templates and
/// vector instructions.
///
/// Moves larger than `scored_size()` have no score and cost nothing in a flip. A climb scores each
/// size when it first runs out of smaller strong moves.
class Scores {
 public:
  explicit Scores(size_t num_objectives) : objectives_(num_objectives) {}
  Scores(const Scores&) = delete;
  Scores& operator=(const Scores&) = delete;
  virtual ~Scores() = default;

  const std::vector<Value>& objectives() const { return objectives_; }
  size_t scored_size() const { return scored_size_; }

  /// Evaluates a new solution and scores its single flips.
  virtual void reset(const Bits& solution) = 0;
  /// Scores the moves of one size from 2 up. Flips keep those scores up to date only if all
  /// smaller moves have scores too.
  virtual void score_size(size_t size, const StopFlag& stop) = 0;
  void forget_above(size_t size) { scored_size_ = std::min(scored_size_, size); }

  /// Algorithm 1. While a bucket is open, it marks the blocks that need classifying again.
  virtual void flip(Variable variable) = 0;
  virtual void reclassify(const Weights& weights) = 0;
  /// Brings what these moves will need into the cache, a stage at a time.
  virtual void prefetch(const Forecast& moves, size_t size) = 0;

  virtual void read(Move move, Value* score) const = 0;
  /// The weighted sum of a move's score, in float precision.
  virtual float gain(Move move, const Weights& weights) const = 0;

  /// Stops when `flipped` is full, and returns the number of variables that it wrote there.
  /// Every bucket must be closed.
  virtual size_t metropolis(MetropolisPass pass, const Weights& weights, Random& random,
                            Span<Variable> flipped) = 0;

 protected:
  std::vector<Value> objectives_;
  size_t scored_size_ = 1;
};

/// The subfunctions, arranged for updating scores: immutable, and shared between climbers.
class ScorePlan {
 public:
  ScorePlan() = default;
  ScorePlan(const ScorePlan&) = delete;
  ScorePlan& operator=(const ScorePlan&) = delete;
  virtual ~ScorePlan() = default;

  /// Whether the quadratic terms are kept as a matrix.
  virtual bool dense() const = 0;
  /// The largest entry of that matrix in each objective. Empty if there is none, or if there are
  /// terms of more than two variables.
  virtual std::vector<Value> largest_pairs() const = 0;
  /// The weighted sum of one of its rows, padded to whole blocks.
  virtual void weigh_row(Variable variable, const float* weights, float* sums) const = 0;
  virtual std::unique_ptr<Scores> make_scores(Buckets& buckets, const StopFlag& stop) const = 0;
};

/// For each radius, the narrowest scores that cannot overflow.
class ScoreWidths {
 public:
  ScoreWidths(const Landscape& landscape, const StopFlag& stop);
  size_t bytes(size_t radius) const;

 private:
  Value largest_flip_ = 0;
};

/// The landscape and the moves must outlive the plan.
std::unique_ptr<ScorePlan> make_score_plan(const Landscape& landscape, const ConnectedMoves& moves,
                                           size_t score_bytes, const StopFlag& stop);

}  // namespace hammingball
