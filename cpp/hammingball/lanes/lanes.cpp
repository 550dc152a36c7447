#include "hammingball/lanes/lanes.hpp"

#include "hammingball/lanes/dispatch.hpp"
#include "hammingball/lanes/lane_kernel.hpp"

namespace hammingball {
namespace {

constexpr double kWeightUnit = 32767;

}  // namespace

Lanes::Lanes(const LanePlan& plan, HubBoost hub_boost, bool vectors)
    : plan_(plan),
      hub_boost_(plan.excesses().empty() ? HubBoost{} : hub_boost),
      vectors_(vectors),
      words_(words_of_zeros()),
      weights_(plan.spreads().size()),
      rounded_weights_(weights_.size() * kNumLanes) {}

Array<LaneWord> Lanes::words_of_zeros() const {
  Array<LaneWord> words(plan_.num_words(), ~LaneWord{0});
  std::fill_n(words.begin(), plan_.num_variables(), 0);
  return words;
}

void Lanes::set_weight(unsigned lane, size_t objective, double weight) {
  weights_[objective][lane] = weight * plan_.spreads()[objective];
  longest_ = 0;
}

void Lanes::round_weights() {
  longest_ = std::numeric_limits<float>::min();
  for (unsigned lane = 0; lane < kNumLanes; ++lane) {
    double squares = 0;
    for (const PerLane& row : weights_) squares += row[lane] * row[lane];
    longest_ = std::max(longest_, std::sqrt(squares));
  }
  for (size_t i = 0; i < rounded_weights_.size(); ++i) {
    const double weight = weights_[i / kNumLanes][lane_of_slot(i % kNumLanes)];
    rounded_weights_[i] = static_cast<std::int16_t>(weight / longest_ * kWeightUnit);
  }
}

void Lanes::set_solution(unsigned lane, const Bits& solution) {
  const size_t n = plan_.num_variables();
  for (size_t v = 0; v < n; ++v) {
    words_[v] = with_lane(words_[v], lane, solution[v]);
    words_[n + v] = ~words_[v];
  }
}

Bits Lanes::solution(unsigned lane) const {
  Bits solution(plan_.num_variables());
  for (size_t first = 0; first < solution.size(); first += 64) {
    std::uint64_t bits = 0;
    for (size_t v = std::min(first + 64, solution.size()); v-- > first;)
      bits = 2 * bits + ((words_[v] >> lane) & 1U);
    solution.words()[first / 64] = bits;
  }
  return solution;
}

void Lanes::copy(unsigned from, unsigned to) {
  for (LaneWord& word : words_) word = with_lane(word, to, in_lane(word, from));
}

void Lanes::write_piece(size_t index, std::atomic<LaneWord>* post) const {
  const LaneWord* const words = words_.data();
  for (const Variable variable : plan_.variables_of(index))
    (post++)->store(words[variable], std::memory_order_relaxed);
}

void Lanes::read_piece(size_t index, const std::atomic<LaneWord>* post) {
  constexpr size_t kWordsPerLine = 16;
  LaneWord* const words = words_.data();
  LaneWord* const complements = words + plan_.num_variables();
  const auto variables = plan_.variables_of(index);
  for (size_t i = 0; i < variables.size(); i += kWordsPerLine) prefetch_line(post + i);
  for (const Variable variable : variables)
    complements[variable] = ~(words[variable] = (post++)->load(std::memory_order_relaxed));
}

void Lanes::start_pass(Array<LaneWord>& words) const {
  for (const auto [result, first, second] : plan_.suffixes())
    words[result] = words[first] & words[second];
}

std::uint64_t Lanes::pass(double heat, Random& random, const Meter& meter) {
  start_pass(words_);
  std::uint64_t flips = 0;
  for (size_t index = 0; index < plan_.num_pieces(); ++index) {
    flips += run_piece(index, heat, random);
    meter(plan_.piece(index).size());
  }
  return flips;
}

std::uint64_t Lanes::run_piece(size_t index, double heat, Random& random) {
  if (longest_ == 0) round_weights();
  const auto heat_in_spreads = static_cast<float>(std::min(kHeatUnit * heat / longest_, 1e15));
  return dispatch_lanes(vectors_, [&](auto isa) {
    // Locals, which a store to the words cannot be taken to change.
    const std::uint16_t* const noise = noise_table();
    const float temperature = heat_in_spreads;
    const float lead = hub_boost_.at(heat);
    const float* const excesses = plan_.excesses().data();
    LaneWord* const words = words_.data();
    LaneWord* const complements = words + plan_.num_variables();
    std::uint64_t draw = random.next();
    std::uint64_t count = 0;
    LaneKernel<decltype(isa)>(plan_.piece(index), words, rounded_weights_.data())
        .for_each_field([&](const lane_code::Visit& visit, const auto& field) {
          float own = temperature;
          if (lead != 0) own *= 1 + lead * excesses[visit.variable];
          const float units = std::min(own * visit.units_per_spread, 65535.0F);
          const LaneWord flipping =
              field.flips(words[visit.variable], noise + draw_noise(draw), units);
          complements[visit.variable] = ~(words[visit.variable] ^= flipping);
          count += count_bits(flipping);
        });
    return count;
  });
}

/// Starts from zeros and sets one variable after another, adding up their fields.
Lanes::PerLane Lanes::measure(size_t objective, const Meter& meter) {
  Array<std::int16_t> weights(rounded_weights_.size());
  std::fill_n(&weights[objective * kNumLanes], kNumLanes, kWeightUnit);
  std::array<LaneWord, kNumLanes> lane_bits{};
  for (unsigned slot = 0; slot < kNumLanes; ++slot)
    lane_bits[slot] = LaneWord{1} << lane_of_slot(slot);
  Array<LaneWord> words = words_of_zeros();
  start_pass(words);
  PerLane values{};
  for (size_t index = 0; index < plan_.num_pieces(); ++index) {
    const auto sums = dispatch_lanes(vectors_, [&](auto isa) {
      std::array<float, kNumLanes> by_slot{};
      LaneKernel<decltype(isa)>(plan_.piece(index), words.data(), weights.data())
          .for_each_field([&](const lane_code::Visit& visit, const auto& field) {
            const LaneWord word = words[visit.variable] = words_[visit.variable];
            words[plan_.num_variables() + visit.variable] = ~word;
            std::array<std::int16_t, kNumLanes> fields;
            field.store(fields.data());
            const float unit = 1 / visit.units_per_spread;
            HAMMINGBALL_NO_UNROLL
            for (unsigned slot = 0; slot < kNumLanes; ++slot) {
              by_slot[slot] += unit * static_cast<float>(fields[slot] &
                                                         ((word & lane_bits[slot]) != 0 ? -1 : 0));
            }
          });
      return by_slot;
    });
    for (unsigned slot = 0; slot < kNumLanes; ++slot)
      values[lane_of_slot(slot)] += sums[slot] * plan_.spreads()[objective];
    meter(plan_.piece(index).size());
  }
  return values;
}

}  // namespace hammingball
