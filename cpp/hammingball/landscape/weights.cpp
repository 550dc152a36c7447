#include "hammingball/landscape/weights.hpp"

#include <cmath>
#include <set>
#include <string>

namespace hammingball {
namespace {

constexpr int kWeightBits = 60;

Value at_least_one(double weight) { return std::max<Value>(std::llround(weight), 1); }

/// The weights as whole numbers if they are decimals or fractions, and otherwise below 1.
std::vector<double> without_common_scale(Span<const double> weights) {
  const double largest = *std::max_element(weights.begin(), weights.end());
  const Fit fit = fit_grid({{weights}, 1, largest, Precision::kDouble});
  std::vector<double> result;
  for (const double weight : weights) {
    result.push_back(fit.kind != Fit::Kind::kRounded
                         ? static_cast<double>(fit.steps(weight))
                         : std::ldexp(weight, -std::ilogb(largest) - 1));
  }
  return result;
}

}  // namespace

void Weights::assign(const Landscape& landscape, Span<const double> weights) {
  if (weights.size() != size()) {
    throw std::invalid_argument("weights must have one entry for each of the " +
                                std::to_string(size()) + " objectives");
  }
  if (!std::all_of(weights.begin(), weights.end(),
                   [](double weight) { return weight > 0 && std::isfinite(weight); })) {
    throw std::invalid_argument("weights must be positive and finite");
  }
  // Bring the units to a common denominator by multiplying, which is exact for small numbers.
  // Only their mantissas multiply, or many denominators would overflow.
  const GridProblem& terms = landscape.terms();
  const Grids& grids = terms.grids;
  const int finest = *std::max_element(grids.exponents.begin(), grids.exponents.end());
  const int top = std::ilogb(*std::max_element(grids.numerators.begin(), grids.numerators.end()));
  const auto denominator = [&](size_t i) { return terms.divisors[i] * grids.denominators[i]; };
  std::set<double> denominators;
  for (size_t i = 0; i < size(); ++i) denominators.insert(denominator(i));
  std::vector<double> scaled = without_common_scale(weights);
  for (size_t i = 0; i < size(); ++i) {
    for (const double other : denominators) {
      const double power = std::ldexp(1, -std::ilogb(other));
      scaled[i] *= other == denominator(i) ? power : other * power;
    }
    scaled[i] *= std::ldexp(grids.numerators[i], -top);
    scaled[i] *= power_of_ten(std::min(finest - grids.exponents[i], kMaxExponent));
    scaled[i] = std::clamp(scaled[i], 1e-308, 1e308);
  }
  const int shift = kWeightBits - 1 - std::ilogb(*std::max_element(scaled.begin(), scaled.end()));
  for (size_t i = 0; i < size(); ++i) exact_[i] = at_least_one(std::ldexp(scaled[i], shift));
  update_rough();
}

void Weights::aim(const Landscape& landscape, Span<const double> direction) {
  constexpr double kResolution = 0x1p20;
  double widest = 0;
  double narrowest = landscape.spread(0);
  for (size_t i = 0; i < size(); ++i) {
    widest = std::max(widest, landscape.spread(i));
    narrowest = std::min(narrowest, landscape.spread(i));
  }
  const double largest_share = *std::max_element(direction.begin(), direction.end());
  const double scale = std::min(kResolution * widest, std::ldexp(narrowest, kWeightBits));
  for (size_t i = 0; i < size(); ++i) {
    exact_[i] = at_least_one(direction[i] / largest_share * scale / landscape.spread(i));
  }
  update_rough();
}

void Weights::put_first(const Landscape& landscape, size_t objective) {
  exact_[objective] = 2 * landscape.magnitude(1 - objective) + 1;
  exact_[1 - objective] = 1;
  update_rough();
}

void Weights::update_rough() {
  const auto largest = static_cast<double>(*std::max_element(exact_.begin(), exact_.end()));
  for (size_t i = 0; i < size(); ++i) {
    rough_[i] = static_cast<float>(static_cast<double>(exact_[i]) / largest);
  }
}

void draw_direction(Random& random, Span<double> direction) {
  double sum = 0;
  for (double& share : direction) sum += share = random.exponential() + 1e-9;
  for (double& share : direction) share /= sum;
}

}  // namespace hammingball
