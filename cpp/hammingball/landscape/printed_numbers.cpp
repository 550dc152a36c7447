#include "hammingball/landscape/printed_numbers.hpp"

#include <utility>

namespace hammingball {
namespace {

constexpr int kFewestDigits = 8;  // CBC's MPS files have no more. Fewer are taken as typed.
constexpr int kUsualDigits = 12;
constexpr int kMostDigits = 15;
// Limits on the chance that arbitrary digits would begin so simple a fraction: for one number among
// others that all do, and for the evidence as a whole.
constexpr double kPlausible = 1e-2;
constexpr double kConvincing = 1e-4;

/// A positive number as digits / 10^exponent.
struct Digits {
  Value digits = 0;
  int count = 0;  // Without the zeros at the end.
  int exponent = 0;
  bool exact = true;  // Or the double has more than kMostDigits.

  bool is_long() const { return count >= kFewestDigits && exponent > 0; }
  bool is_printed() const { return is_long() && exact; }
  double unit() const { return shift_decimal(1, -exponent); }
};

/// None for a number with fewer than kFewestDigits, which is the usual case and must be quick.
Digits digits_of(double number) {
  const double size = std::abs(number);
  if (std::isnan(size) || size < 1e-280 || size >= 1e15 || size == std::floor(size)) return {};
  int exponent = kMostDigits - 1 - static_cast<int>(std::floor(std::ilogb(size) * 0.30103));
  if (shift_decimal(size, exponent) >= power_of_ten(kMostDigits)) --exponent;
  const double shifted = shift_decimal(size, exponent);
  // A sum or a multiple of printed numbers has some noise. That hides no more than two digits.
  const Value coarse = 100 * nearest(shifted / 100);
  const bool noisy = std::abs(shifted - static_cast<double>(coarse)) <= 2 * kDoubleNoise * shifted;
  Digits result{noisy ? coarse : nearest(shifted), kMostDigits, exponent};
  result.exact = noisy || shift_decimal(static_cast<double>(result.digits), -exponent) == size;
  if (!result.exact) return result;
  if (result.digits % 100'000'000 == 0) return {};
  for (; result.digits % 10 == 0; result.digits /= 10, --result.count) --result.exponent;
  return result;
}

struct Candidate {
  Fraction fraction;
  double chance;
};

/// The simplest fraction within less than a unit of the last digit, by continued fractions.
std::optional<Candidate> simplest_fraction(const Digits& number, double most_chance) {
  // The zeros that a small number begins with are a power of ten, and no part of the fraction.
  const int places = std::min(number.exponent, number.count);
  const double scale = power_of_ten(places);
  std::pair<Value, Value> p{0, 1};
  std::pair<Value, Value> q{1, 0};
  std::pair<Value, Value> rests{number.digits, static_cast<Value>(scale)};
  for (;;) {
    const Value quotient = rests.first / rests.second;
    rests = {rests.second, rests.first % rests.second};
    p = {p.second, quotient * p.second + p.first};
    q = {q.second, quotient * q.second + q.first};
    const double chance = static_cast<double>(q.second) * static_cast<double>(q.second) / scale;
    if (chance > most_chance) return std::nullopt;
    // The rest is the distance to p / q, in units of the last digit, times q.
    if (rests.second < q.second) {
      return Candidate{{p.second, q.second, number.exponent - places}, chance};
    }
  }
}

template <class Test>
bool all_of(const std::vector<Span<double>>& spans, size_t stride, Test test) {
  for (const auto& span : spans) {
    for (size_t i = 0; i < span.size(); i += stride) {
      if (!test(span[i])) return false;
    }
  }
  return true;
}

}  // namespace

double Fraction::value() const {
  return static_cast<double>(numerator) /
         (static_cast<double>(denominator) * power_of_ten(exponent));
}

std::optional<Fraction> meant_fraction(double number) {
  const Digits digits = digits_of(number);
  auto candidate = digits.is_long() ? simplest_fraction(digits, kConvincing) : std::nullopt;
  if (!candidate) return std::nullopt;
  if (number < 0) candidate->fraction.numerator *= -1;
  return candidate->fraction;
}

double restore_fractions(const std::vector<Span<double>>& spans, size_t stride) {
  // Numbers that are all fractions vouch for each other. A few among many may be chance.
  constexpr size_t kMostWitnesses = 8;
  std::vector<Value> witnesses;
  double chance = 1;
  bool any_printed = false;
  const bool all_fractions = all_of(spans, stride, [&](double number) {
    const Digits digits = digits_of(number);
    if (!digits.is_long()) return true;
    const auto candidate = simplest_fraction(digits, kPlausible);
    any_printed |= digits.exact;
    if (candidate && witnesses.size() < kMostWitnesses &&
        std::find(witnesses.begin(), witnesses.end(), digits.digits) == witnesses.end()) {
      witnesses.push_back(digits.digits);
      chance *= candidate->chance;
    }
    return candidate.has_value();
  });
  if (all_fractions && (!any_printed || chance > kConvincing)) return 0;
  size_t count = 0;
  for (const auto& span : spans) count += (span.size() + stride - 1) / stride;
  // Among other reals only a very simple fraction stands out, and among very many none does.
  constexpr size_t kMostAmongReals = 100'000;
  if (!all_fractions && count > kMostAmongReals) return 0;
  const double most_chance =
      all_fractions ? kPlausible : kConvincing * kPlausible / static_cast<double>(count);

  double moved = 0;
  all_of(spans, stride, [&](double& number) {
    const Digits digits = digits_of(number);
    const auto candidate =
        digits.is_printed() ? simplest_fraction(digits, most_chance) : std::nullopt;
    if (!candidate) return true;
    const double meant = std::copysign(candidate->fraction.value(), number);
    moved += std::abs(std::exchange(number, meant) - meant);
    return true;
  });
  return moved;
}

double last_printed_digit(double number) {
  const Digits digits = digits_of(number);
  return digits.is_printed() ? digits.unit() : 0;
}

double printing_error(Span<const double> row) {
  constexpr int kFewestPlaces = 7;  // With fewer, as in a sum of money, every digit is meant.
  int longest = 0;
  double error = 0;
  for (const double number : row) {
    const Digits digits = digits_of(number);
    if (!digits.is_long() || meant_fraction(number)) continue;
    if (!digits.exact) return 0;
    // One that ends in zeros was printed with as many digits as the rest.
    const int places = digits.exponent + std::max(kUsualDigits - digits.count, 0);
    if (places < kFewestPlaces) return 0;
    longest = std::max(longest, digits.count);
    error += shift_decimal(0.5, -places);
  }
  return longest >= kUsualDigits ? error : 0;
}

}  // namespace hammingball
