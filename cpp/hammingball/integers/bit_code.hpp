#pragma once

#include <memory>
#include <optional>

#include "hammingball/archive/journal.hpp"
#include "hammingball/integers/integer_state.hpp"

namespace hammingball {

/// Translates between the columns of an integer model and the variables of its binary landscape.
///
/// Each column but a product has consecutive bits, worth 1, 2, 4 and so on, and the last is worth
/// what is left of the range. So every pattern is within the bounds. _lowering/bits.py writes the
/// landscape by the same rule.
class BitCode {
 public:
  /// With `to_original`, the variables are those of the presolved landscape.
  explicit BitCode(std::shared_ptr<const IntegerModel> model,
                   const std::optional<Substitution>& to_original = std::nullopt);

  const IntegerModel& model() const { return *model_; }
  size_t num_bits() const { return sources_.size(); }

  Value read(Column column, const Bits& solution) const;
  void write(Column column, Value value, Bits& solution) const;
  /// Sets the state's decisions, and leaves it to be settled.
  void read_decisions(const Bits& solution, IntegerState& state) const;
  void write_all(const IntegerState& state, Bits& solution) const;
  /// Of the columns' values only the decisions count. The state works out the others.
  void encode(Span<const Value> columns, IntegerState& state, Bits& solution) const;

 private:
  static constexpr Variable kFixed = std::numeric_limits<Variable>::max();

  /// A bit is its value at zero, flipped if its variable is 1.
  struct Source {
    Variable variable;
    bool at_zero;
  };

  Value weight(Column column, size_t place) const;

  std::shared_ptr<const IntegerModel> model_;
  std::vector<size_t> firsts_{0};  // Per column, and one more.
  std::vector<Source> sources_;
};

}  // namespace hammingball
