#pragma once

#include <optional>

#include "hammingball/landscape/weights.hpp"

namespace hammingball {

/// A direction in objective space, measured in spreads and of length 1.
using Direction = std::vector<double>;

double cosine(const Direction& a, const Direction& b);
/// The same direction at length 1.
Direction normalised(Direction direction);
/// The direction a share `t` of the way from `a` to `b`.
Direction blend(const Direction& a, const Direction& b, double t);

/// In spreads.
double distance(const Landscape& landscape, const std::vector<Value>& a,
                const std::vector<Value>& b);

/// A weighted sum, and the best solution known for it.
struct Subproblem {
  Direction direction;
  Weights weights;
  std::vector<Value> objectives;
  Bits solution;
  float temperature = 0;            // Where annealing starts; 0 until it is measured.
  std::vector<double> multipliers;  // Of the priced rows.

  /// By how much these values beat the subproblem's, in its weighted sum.
  Wide lead_of(const std::vector<Value>& values) const {
    return weights.dot(values.data()) - weights.dot(objectives.data());
  }
  void take_if_better(const Bits& other, const std::vector<Value>& values) {
    if (lead_of(values) <= 0) return;
    solution = other;
    objectives = values;
  }
};

/// How widely the values of its rough weighted sum spread.
double spread_of(const Subproblem& subproblem, const Landscape& landscape);

/// Subproblems joined into simplices, which are halved where the front between them is least known.
class WeightMesh {
 public:
  WeightMesh(const Landscape& landscape, const std::vector<Direction>& corners);

  size_t size() const { return subproblems_.size(); }
  Subproblem& operator[](size_t index) { return subproblems_[index]; }
  const Subproblem& operator[](size_t index) const { return subproblems_[index]; }

  /// Estimates every gap again. `unbridged` is the share of edges with no points between their
  /// ends.
  void forget_gaps(double unbridged);

  /// Halves the edge with the largest gap, if that exceeds `least_gap`, and returns the index of
  /// the new subproblem. It starts with the solution of one end.
  std::optional<size_t> split(double least_gap);

  /// All subproblems, each near the one before.
  std::vector<size_t> tour() const;

  const Subproblem& nearest(const Direction& direction) const;

  /// The values that heights are measured from; the mean at first.
  void set_origin(std::vector<double> origin) { origin_ = std::move(origin); }
  /// How far the subproblem's values lie in its direction, in spreads above the origin.
  double height(const Subproblem& subproblem) const;

 private:
  struct Edge {
    size_t a;
    size_t b;
    double gap = -1;  // Negative until it is known.
  };

  /// How much height the front is missing between the two ends.
  double gap(const Subproblem& a, const Subproblem& b) const;
  void add_subproblem(Direction direction);

  const Landscape& landscape_;
  std::vector<Subproblem> subproblems_;
  std::vector<Edge> edges_;
  std::vector<double> origin_;
  double unbridged_ = 0;
};

}  // namespace hammingball
