#include "hammingball/landscape/grid.hpp"

#include <array>
#include <utility>

#include "hammingball/support/limits.hpp"

namespace hammingball {
namespace {

// Up to here a decimal survives the trip to a double and back.
constexpr double kLargestDecimal = 0x1p50;
// The noise of a double never excuses more than this, in steps or in the user's units: 2^52 + 1 is
// not 2^52, and 3e12 + 0.001 is not 3e12.
constexpr double kLargestNoise = 0x1p-11;
// The share of a step that noise may span, for the step to be told from chance.
constexpr double kSignificance = 0x1p-6;
// A fit that chance would give less often than this is taken to be meant.
constexpr double kUnlikely = 1e-3;

/// How far a number may be off as a share of itself. One that its narrow type can hold may have
/// come from that type, and is then off by half a unit in the last place.
double noise_of(double number, Precision precision) {
  const double narrow = narrow_noise(precision);
  if (narrow == 0) return kDoubleNoise;
  int exponent = 0;
  const double mantissa = std::abs(std::frexp(number, &exponent));
  return fits_narrow_type(number, precision) && number != 0 ? narrow / (2 * mantissa)
                                                            : kDoubleNoise;
}

/// In the user's units. Past 2^53 the doubles themselves lie further apart.
double largest_noise_of(double number) {
  return std::abs(number) > kLargestSum ? kInfinity : kLargestNoise;
}

struct Decimal {
  Value steps;
  double chance;  // That an arbitrary real would fit as well.
};

/// The number as a whole multiple of 10^-exponent, with digits that number at most `most`.
std::optional<Decimal> decimal_within(double most, double number, int exponent, double noise) {
  for (Value factor = 1; exponent >= -kMaxExponent; factor *= 10, --exponent) {
    const double shifted = shift_decimal(number, exponent);
    const Value digits = nearest(shifted);
    const double error = std::abs(shifted - static_cast<double>(digits));
    if (error == 0 && exponent == 0) return Decimal{digits * factor, 0};
    if (std::abs(shifted) > most) continue;
    const double excused = noise * std::abs(shifted);
    const bool near =
        noise == kDoubleNoise
            ? error <= std::min(excused, kLargestNoise / static_cast<double>(factor)) &&
                  shift_decimal(error, -exponent) <= largest_noise_of(number)
            : error <= excused;
    if (!near && shift_decimal(static_cast<double>(digits), -exponent) != number) break;
    return Decimal{digits * factor, std::min(2 * excused, 1.0)};
  }
  return std::nullopt;
}

/// The largest digits that chance seldom fits: twelve of them for a double.
double short_limit(double noise) { return kUnlikely / (2 * noise); }

/// The reading with the fewest digits comes first: a whole 0.1 is no doubtful 0.1000000.
std::optional<Decimal> any_decimal(double number, int exponent, Precision precision) {
  if (const auto steps = short_decimal(number, exponent, precision)) return Decimal{*steps, 0};
  const double noise = noise_of(number, precision);
  if (noise == kDoubleNoise) return decimal_within(kLargestDecimal, number, exponent, noise);
  for (int digits = 1; power_of_ten(digits) * narrow_noise(precision) < 1; ++digits) {
    const double most = power_of_ten(digits);
    if (const auto decimal = decimal_within(most, number, exponent, noise)) return decimal;
  }
  return std::nullopt;
}

/// Whether the sums stay in range, with room for half a step of rounding per number.
bool sums_fit(const Numbers& numbers, int exponent) {
  return exponent <= kMaxExponent &&
         shift_decimal(numbers.magnitude, exponent) <= kLargestSum - 0x1p32;
}

/// The least exponent, from 0 up if the sums allow, at which `holds(number, exponent)` for all.
template <class Holds>
std::optional<int> decimal_exponent(const Numbers& numbers, Holds holds) {
  int exponent = 0;
  while (numbers.magnitude >= kLargestSum && !sums_fit(numbers, exponent)) --exponent;
  const bool found = numbers.all([&](double number) {
    for (; !holds(number, exponent); ++exponent) {
      if (!sums_fit(numbers, exponent + 1)) return false;
    }
    return true;
  });
  return found ? std::optional(exponent) : std::nullopt;
}

/// One long decimal may be chance, but not several different ones.
bool is_beyond_chance(const Numbers& numbers, int exponent) {
  constexpr size_t kMaxWitnesses = 64;
  std::vector<double> witnesses;
  double chance = 1;
  numbers.all([&](double number) {
    const auto decimal = any_decimal(number, exponent, numbers.precision);
    if (decimal && decimal->chance > 0 &&
        std::find(witnesses.begin(), witnesses.end(), number) == witnesses.end()) {
      witnesses.push_back(number);
      chance *= decimal->chance;
    }
    return chance > kUnlikely && witnesses.size() < kMaxWitnesses;
  });
  return chance <= kUnlikely;
}

/// The least q that makes ratio * q a whole p, by continued fractions; 0 if p * q would pass
/// `most`.
double denominator_of(double ratio, double noise, double most) {
  double previous = 0;
  double rest = ratio;
  for (double q = 1; std::max(ratio * q, 1.0) * q <= most;) {
    const double p = ratio * q;
    if (p >= 0.5 && std::abs(p - std::round(p)) <= noise * p) return q;
    if (rest == std::floor(rest)) break;
    rest = 1 / (rest - std::floor(rest));
    previous = std::exchange(q, std::floor(rest) * q + previous);
  }
  return 0;
}

/// A step that divides `base` and all the numbers. Any reals have one if it may be small enough,
/// so the multiples must stay far below what their noise can tell apart.
std::optional<Grid> common_step(const Numbers& numbers, double base, double noise) {
  const double most = kSignificance / noise;
  const bool narrow = narrow_noise(numbers.precision) > 0;
  Grid grid{0, base, 1};
  const auto refine = [&](double number) {
    grid.denominator *= denominator_of(grid.to_steps(number), noise, most);
    return grid.denominator >= 1 && grid.denominator <= most;
  };
  const auto fits = [&](double number) {
    const double steps = grid.to_steps(number);
    const double error = std::abs(grid.to_number(std::round(steps)) - number);
    return steps <= most && error <= largest_noise_of(number) &&
           (narrow || grid.to_steps(error) <= kLargestNoise);
  };
  // Two roundings on the way back must keep different sums apart.
  const bool found = numbers.all(refine) && numbers.all(fits) &&
                     grid.to_steps(numbers.magnitude) <= kLargestSum / 4 &&
                     std::isfinite(numbers.magnitude * grid.denominator);
  return found ? std::optional(grid) : std::nullopt;
}

int finest_exponent(const Numbers& numbers) {
  const double largest = numbers.largest_up_to(numbers.magnitude);
  const auto fits = [&](int exponent) {
    return sums_fit(numbers, exponent) &&
           (exponent == 0 || shift_decimal(largest, exponent) <= kLargestDecimal);
  };
  int exponent = 0;
  while (!fits(exponent)) --exponent;
  while (fits(exponent + 1)) ++exponent;
  return exponent;
}

}  // namespace

double power_of_ten(int exponent) {
  static constexpr auto kPowers = [] {
    std::array<double, kMaxExponent + 1> powers{1};
    for (size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
    return powers;
  }();
  return kPowers[static_cast<size_t>(exponent)];
}

std::optional<Value> short_decimal(double number, int exponent, Precision precision) {
  auto decimal = decimal_within(short_limit(kDoubleNoise), number, exponent, kDoubleNoise);
  if (!decimal && narrow_noise(precision) > 0) {
    const double noise = noise_of(number, precision);
    decimal = decimal_within(short_limit(noise), number, exponent, noise);
  }
  return decimal ? std::optional(decimal->steps) : std::nullopt;
}

bool is_short_decimal(double number) {
  const Numbers alone{{{&number, 1}}, 1, std::abs(number), Precision::kDouble};
  const auto holds = [](double size, int exponent) {
    return short_decimal(size, exponent, Precision::kDouble).has_value();
  };
  return decimal_exponent(alone, holds).has_value();
}

Value Fit::steps(double number) const {
  const double shifted = grid.to_steps(number);
  // A long product, or a narrow type's noise, can carry a decimal past the nearest step.
  const bool blurred = std::abs(shifted) > 0x1p40 || narrow_noise(precision) > 0;
  if (blurred && kind != Kind::kRounded && grid.decimal()) {
    if (const auto decimal = any_decimal(number, grid.exponent, precision)) return decimal->steps;
  }
  return nearest(shifted);
}

Fit fit_grid(const Numbers& numbers) {
  const Precision precision = numbers.precision;
  const auto is_short = [&](double number, int exponent) {
    return short_decimal(number, exponent, precision).has_value();
  };
  const auto is_decimal = [&](double number, int exponent) {
    return any_decimal(number, exponent, precision).has_value();
  };
  if (const auto exponent = decimal_exponent(numbers, is_short)) {
    return {{*exponent}, Fit::Kind::kExact, precision};
  }

  const auto exponent = decimal_exponent(numbers, is_decimal);
  if (exponent && is_beyond_chance(numbers, *exponent)) {
    return {{*exponent}, Fit::Kind::kExact, precision};
  }
  double smallest = kInfinity;
  numbers.for_each([&](double size) { smallest = std::min(smallest, size); });
  // A narrow number that prints as a decimal is that decimal, unless it is just as well a fraction,
  // or one of several multiples. Computing a multiple rounds it a few times.
  const double narrow = narrow_noise(precision);
  const bool printable = narrow > 0 && exponent;
  const double noise = narrow > 0 ? 4 * narrow : 2 * kDoubleNoise;
  auto grid = common_step(numbers, 1, printable ? narrow : noise);
  if (printable && grid && grid->denominator == 1) grid.reset();
  if (!grid &&
      (!printable || numbers.largest_up_to(numbers.magnitude) > (1 + kSignificance) * smallest)) {
    grid = common_step(numbers, smallest, printable ? noise / 2 : noise);
  }
  if (grid) return {*grid, Fit::Kind::kExact, precision};
  if (exponent) return {{*exponent}, Fit::Kind::kDoubtful, precision};
  return {{finest_exponent(numbers)}, Fit::Kind::kRounded, precision};
}

}  // namespace hammingball
