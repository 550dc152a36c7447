#pragma once

#include <optional>

#include "hammingball/landscape/grid.hpp"

// Numbers that another tool has printed with too few digits, as PuLP prints a third with twelve.
namespace hammingball {

/// numerator / denominator / 10^exponent.
struct Fraction {
  Value numerator;
  Value denominator;
  int exponent;

  double value() const;
};

/// The fraction that the number's digits begin, if chance would hardly give so simple a one.
std::optional<Fraction> meant_fraction(double number);

/// Replaces the printed fractions among the numbers of one objective or constraint, which are every
/// `stride`-th of each span. Returns how far it has moved them in all.
double restore_fractions(const std::vector<Span<double>>& spans, size_t stride);

/// A unit in the last digit of a number that looks as if it was printed short; otherwise 0.
double last_printed_digit(double number);

/// How far a sum of these numbers may be off, if they are reals that were printed with twelve to
/// fifteen digits; otherwise 0.
double printing_error(Span<const double> row);

}  // namespace hammingball
