#include "hammingball/lanes/rounded_matrix.hpp"

#include "hammingball/support/instruction_set.hpp"
#include "hammingball/support/portable_math.hpp"

namespace hammingball {
namespace {

constexpr double kLargestEntry = 127;
constexpr double kLargestStart = 1e9;  // Of a field. Its rows cannot take it past 32 bits.
// The fields learn of so many offers at once. Their rows add up within 16 bits.
constexpr Variable kWindow = 4 * kMetropolisGroup;
constexpr size_t kStrip = 128;  // Of the fields. Its sums stay in registers.

}  // namespace

RoundedMatrix::RoundedMatrix(const ScorePlan& plan, size_t num_variables, const StopFlag& stop)
    : plan_(plan),
      vectors_(use_vectors()),
      num_variables_(num_variables),
      row_length_((num_variables + kWindow - 1) / kWindow * kWindow),
      largest_pairs_(plan.largest_pairs()),
      rows_(zeroed<std::int8_t>(num_variables * row_length_, stop)),
      sums_(row_length_),
      fields_(row_length_),
      steps_(row_length_) {}

double RoundedMatrix::unit_for(const Weights& weights) const {
  const double largest = weights.rough_dot(largest_pairs_.data());
  return largest > 0 ? largest / kLargestEntry : 1;
}

double RoundedMatrix::error(const Weights& weights) const {
  // An anneal moves about a quarter of the variables, each with a variance of a twelfth.
  return unit_for(weights) * std::sqrt(static_cast<double>(num_variables_) / 4 / 12);
}

void RoundedMatrix::set_weights(const Weights& weights) {
  unit_ = unit_for(weights);
  std::vector<float> scaled(weights.size());
  for (size_t i = 0; i < scaled.size(); ++i)
    scaled[i] = static_cast<float>(weights.rough()[i] / unit_);
  if (std::exchange(weights_, scaled) != scaled) rounded_ = Bits(num_variables_);
}

void RoundedMatrix::set_variable(Variable variable, bool value, double gain) {
  steps_[variable] = value ? -1 : 1;
  fields_[variable] = steps_[variable] * static_cast<std::int32_t>(std::lround(std::clamp(
                                             gain / unit_, -kLargestStart, kLargestStart)));
}

Bits RoundedMatrix::solution() const {
  Bits solution(num_variables_);
  for (Variable variable = 0; variable < num_variables_; ++variable)
    solution.set(variable, steps_[variable] < 0);
  return solution;
}

const std::int8_t* RoundedMatrix::row(Variable variable) {
  std::int8_t* __restrict const entries = &rows_[variable * row_length_];
  if (rounded_[variable]) return entries;
  rounded_.flip(variable);
  plan_.weigh_row(variable, weights_.data(), sums_.data());
  const float* const sums = sums_.data();
  for (size_t i = 0, size = row_length_; i < size; ++i) entries[i] = round_to<std::int8_t>(sums[i]);
  return entries;
}

void RoundedMatrix::add_rows(Span<const Flip> flips) {
  std::int32_t* const fields = fields_.data();
  for (size_t first = 0, end = row_length_; first < end; first += kStrip) {
    std::array<std::int16_t, kStrip> change{};
    for (const auto [entries, step] : flips) {
      const std::int8_t* const strip = entries + first;
      if (step > 0) {
        for (size_t i = 0; i < kStrip; ++i)
          change[i] = static_cast<std::int16_t>(change[i] + strip[i]);
      } else {
        for (size_t i = 0; i < kStrip; ++i)
          change[i] = static_cast<std::int16_t>(change[i] - strip[i]);
      }
    }
    for (size_t i = 0; i < kStrip; ++i) fields[first + i] += change[i];
  }
}

/// As in the score kernels, the offers are screened at once and the candidates then confirmed.
size_t RoundedMatrix::offer_window(Variable first, float temperature, size_t most_flips,
                                   Random& random) {
  const std::int32_t* const fields = &fields_[first];
  std::int32_t* const steps = &steps_[first];
  std::array<float, kWindow> bars;
  for (size_t group = 0; group < kWindow; group += kMetropolisGroup) {
    const float* thresholds = metropolis_thresholds() + random.next() % kNumThresholds;
    for (size_t i = 0; i < kMetropolisGroup; ++i) bars[group + i] = thresholds[i] * temperature;
  }
  const auto accepts = [&](size_t i, std::int32_t field) {
    return static_cast<float>(steps[i] * field) > bars[i];
  };
  std::array<std::uint8_t, kWindow> screened;
  for (size_t i = 0; i < kWindow; ++i) screened[i] = accepts(i, fields[i]) ? 1 : 0;
  std::array<std::uint8_t, kWindow> candidates;
  size_t num_candidates = 0;
  for (size_t i = 0, end = std::min<size_t>(kWindow, num_variables_ - first); i < end; ++i) {
    candidates[num_candidates] = static_cast<std::uint8_t>(i);
    num_candidates += screened[i];
  }

  std::array<Flip, kWindow> flips;
  size_t count = 0;
  for (size_t candidate = 0; candidate < num_candidates && count < most_flips; ++candidate) {
    const Variable i = candidates[candidate];
    std::int32_t field = fields[i];
    for (size_t j = 0; j < count; ++j) field += flips[j].step * flips[j].entries[first + i];
    if (!accepts(i, field)) continue;
    flips[count++] = {row(first + i), static_cast<std::int16_t>(steps[i])};
    steps[i] = -steps[i];
  }
  if (count != 0) add_rows({flips.data(), count});
  return count;
}

size_t RoundedMatrix::offer(MetropolisPass pass, size_t most_flips, Random& random) {
  const auto temperature = static_cast<float>(pass.temperature / unit_);
  return run_vectorised(vectors_, [&] {
    size_t count = 0;
    for (Variable first = pass.first; first < pass.end; first += kWindow)
      count += offer_window(first, temperature, most_flips - count, random);
    return count;
  });
}

}  // namespace hammingball
