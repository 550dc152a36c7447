#pragma once

#include "hammingball/landscape/landscape.hpp"
#include "hammingball/lanes/lane_code.hpp"

namespace hammingball {

/// A landscape's objectives, rounded and arranged for lanes. Immutable, and shared between threads.
///
/// The words are numbered: the variables, their complements, a word of ones, and then those for the
/// parts of long products.
class LanePlan {
 public:
  static constexpr size_t kWidestTable = lane_code::kMostIndexBits + 1;

  /// Roughly the size of the plan, or infinity if a table is too wide.
  static double bytes_for(const Landscape& landscape);
  /// Without long products, the pieces of a pass may run in any order.
  static bool has_long_products(const Landscape& landscape);

  explicit LanePlan(const Landscape& landscape, const StopFlag& stop = StopFlag::never());

  size_t num_variables() const { return num_variables_; }
  size_t num_words() const { return num_words_; }
  const std::vector<double>& spreads() const { return spreads_; }

  /// Per variable, its excess as a hub. Empty if there are none to speak of.
  const std::vector<float>& excesses() const { return excesses_; }

  /// A pass over the variables comes in pieces of a few microseconds.
  size_t num_pieces() const { return code_.size(); }
  Span<const lane_code::Cell> piece(size_t index) const { return code_[index]; }
  Span<const Variable> variables_of(size_t index) const { return visits_[index]; }
  /// To be worked out before the first piece.
  const std::vector<lane_code::Conjunction>& suffixes() const { return suffixes_; }

 private:
  class Builder;

  size_t num_variables_;
  size_t num_words_;
  std::vector<double> spreads_;
  std::vector<float> excesses_;
  Ragged<lane_code::Cell> code_;
  Ragged<Variable> visits_;  // Per piece.
  std::vector<lane_code::Conjunction> suffixes_;
};

}  // namespace hammingball
