#pragma once

#include "hammingball/landscape/landscape.hpp"

namespace hammingball {

/// Positive whole numbers that weigh the values of the objectives.
class Weights {
 public:
  /// Equal weights on the values.
  explicit Weights(size_t num_objectives) : exact_(num_objectives, 1), rough_(num_objectives, 1) {}

  /// Takes positive weights on the user's units, keeping their ratios exactly where 60 bits allow.
  void assign(const Landscape& landscape, Span<const double> weights);

  /// Takes shares of the objectives' spreads, so that scale does not matter. A share may be zero.
  void aim(const Landscape& landscape, Span<const double> direction);

  /// For two objectives: no change in the other outweighs one step in this.
  void put_first(const Landscape& landscape, size_t objective);

  size_t size() const { return exact_.size(); }
  Value operator[](size_t objective) const { return exact_[objective]; }
  const std::vector<Value>& exact() const { return exact_; }

  Wide dot(const Value* values) const {
    Wide sum = 0;
    for (size_t i = 0; i < exact_.size(); ++i) sum += Wide{exact_[i]} * values[i];
    return sum;
  }

  /// The weights divided by the largest, for arithmetic that need not be exact.
  const float* rough() const { return rough_.data(); }
  double rough_dot(const Value* values) const {
    double sum = 0;
    for (size_t i = 0; i < rough_.size(); ++i) sum += rough_[i] * static_cast<double>(values[i]);
    return sum;
  }

 private:
  void update_rough();

  std::vector<Value> exact_;
  std::vector<float> rough_;
};

/// A point drawn uniformly from the simplex.
void draw_direction(Random& random, Span<double> direction);

}  // namespace hammingball
