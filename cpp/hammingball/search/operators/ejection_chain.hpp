#pragma once

#include "hammingball/integers/integer_state.hpp"
#include "hammingball/search/penalties/integer_energy.hpp"
#include "hammingball/support/random.hpp"

namespace hammingball {

/// The move of an integer model: one decision steps up or down, and others follow to mend the rows
/// that this breaks, each by just the amount that its row needs (Glover, 1996). Under an equality
/// that is a transfer, and under two families of them a cyclic exchange. A chain may also start
/// by pressing down a computed column, such as a fixed charge, which no single step would lower.
class EjectionChain {
 public:
  EjectionChain(IntegerState& state, const IntegerEnergy& energy, Random& random);

  /// Each repair takes the best of so many columns of its row.
  void set_choices(size_t choices) { choices_ = choices; }
  /// Stops at the first link where the energy has risen by no more than this, and tells if there
  /// was one. Either way the chain is left on trial in the state.
  bool extend_until(double allowance);

 private:
  static constexpr std::uint32_t kNoRow = std::numeric_limits<std::uint32_t>::max();

  struct Review {
    double rise = 0;                // Of the penalties, but for the rows that settling may mend.
    std::uint32_t broken = kNoRow;  // One that the chain has made worse; an equality if any is.
  };

  bool press(Column column);
  void start();
  Value draw_step(Value room);
  bool repair(std::uint32_t row);
  Review review(bool is_settled);

  IntegerState& state_;
  const IntegerModel& model_;
  const IntegerEnergy& energy_;
  Random& random_;
  size_t choices_ = 1;
  std::vector<Column> charges_;  // The computed columns of the objectives.
};

}  // namespace hammingball
