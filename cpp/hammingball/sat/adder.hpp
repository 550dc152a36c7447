#pragma once

#include "hammingball/sat/cnf.hpp"

namespace hammingball {

/// A sum in binary digits, by full adders (Warners, 1998; Eén and Sörensson, 2006). Its size is
/// linear in the digits of the weights, but a bound on it propagates little.
class Adder {
 public:
  Adder(Cnf& cnf, Span<const WeightedLiteral> addends);

  /// A literal that holds only if the sum is at most the bound, which must not be negative.
  SatLiteral at_most(Value bound) const;

 private:
  /// Returns the sum's digit and the carry.
  std::pair<SatLiteral, SatLiteral> add_three(SatLiteral a, SatLiteral b, SatLiteral c);

  Cnf& cnf_;
  std::vector<SatLiteral> digits_;  // From the lowest.
};

}  // namespace hammingball
