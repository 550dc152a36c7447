#include "hammingball/lanes/folded_lanes.hpp"

#include <cmath>

#include "hammingball/lanes/dispatch.hpp"
#include "hammingball/support/portable_math.hpp"

namespace hammingball {
namespace {

constexpr size_t kSpinsPerPiece = 256;
constexpr size_t kCellsPerSpin = 8;  // What work costs, in cells of lane code.
constexpr size_t kCellsPerLink = 2;

size_t width_for(size_t num_objectives) { return num_objectives == 1 ? 1 : kNumLanes; }

float spin_in(LaneWord word, unsigned lane) { return in_lane(word, lane) ? 1 : -1; }

}  // namespace

double FoldedLanes::bytes_for(const Landscape& landscape, const CooccurrenceGraph& graph) {
  const size_t d = landscape.num_objectives();
  const size_t edges = graph.num_edges() + 3 * landscape.num_variables();
  return static_cast<double>(edges * (96 + 4 * d + 8 * width_for(d)));
}

FoldedLanes::FoldedLanes(const Folding& folding, Temperatures temperatures, bool vectors)
    : folding_(folding),
      temperatures_(temperatures),
      vectors_(vectors),
      width_(width_for(folding.num_objectives())),
      weights_(folding.num_objectives() * width_, 1),
      couplings_(folding.num_edges() * width_),
      links_(folding.links().items.size() * width_),
      units_(folding.core().size()),
      excesses_(units_.size()),
      words_(units_.size() + 1, ~LaneWord{0}) {}

void FoldedLanes::set_weight(unsigned lane, size_t objective, double weight) {
  if (width_ == 1) return;
  const auto rough = static_cast<float>(weight);
  is_folded_ &= std::exchange(weights_[objective * width_ + slot_of_lane(lane)], rough) == rough;
}

void FoldedLanes::set_solution(unsigned lane, const Bits& solution) {
  for (size_t place = 0; place < units_.size(); ++place)
    words_[place] = with_lane(words_[place], lane, solution[folding_.core()[place]]);
}

Bits FoldedLanes::solution(unsigned lane) const {
  std::vector<float> spins(folding_.ground() + 1, 1);
  for (size_t place = 0; place < units_.size(); ++place)
    spins[folding_.core()[place]] = spin_in(words_[place], lane);
  const size_t sum = slot_of_lane(lane) % width_;
  for (auto fold = folding_.folds().rbegin(); fold != folding_.folds().rend(); ++fold) {
    float field = 0;
    for (size_t k = 0; k < Folding::kLargestDegree; ++k)
      field += couplings_of(fold->spokes[k])[sum] * spins[fold->neighbours[k]];
    spins[fold->spin] = field > 0 ? 1 : -1;
  }
  Bits solution(folding_.ground());
  for (size_t v = 0; v < solution.size(); ++v) solution.set(v, spins[v] > 0);
  return solution;
}

void FoldedLanes::copy(unsigned from, unsigned to) {
  for (LaneWord& word : words_) word = with_lane(word, to, in_lane(word, from));
}

void FoldedLanes::fold_weighted_sums(const Meter& meter) {
  const size_t d = folding_.num_objectives();
  const size_t width = width_;
  for (Folding::Edge edge = 0; edge < folding_.num_edges(); ++edge) {
    float* const sums = couplings_of(edge);
    std::fill_n(sums, width, 0.0F);
    for (size_t i = 0; i < d; ++i) {
      const float coupling = folding_.coupling(edge)[i];
      for (size_t j = 0; j < width; ++j) sums[j] += coupling * weights_[i * width + j];
    }
    if (edge % kSpinsPerPiece == 0) meter(kSpinsPerPiece * (width + d));
  }
  size_t count = 0;
  for (const Folding::Fold& fold : folding_.folds()) {
    const auto spoke = [&](size_t k) { return couplings_of(fold.spokes[k]); };
    std::array<std::array<float, kNumLanes>, Folding::kLargestDegree> gains;
    for (size_t j = 0; j < width; ++j) {
      const float a = spoke(0)[j];
      const float b = spoke(1)[j];
      const float c = spoke(2)[j];
      // Where all neighbours agree, and where each is the odd one out.
      const float none = std::abs(a + b + c);
      const std::array odd{std::abs(b + c - a), std::abs(a + c - b), std::abs(a + b - c)};
      gains[0][j] = (none + odd[0] - odd[1] - odd[2]) / 4;
      gains[1][j] = (none - odd[0] + odd[1] - odd[2]) / 4;
      gains[2][j] = (none - odd[0] - odd[1] + odd[2]) / 4;
    }
    for (size_t k = 0; k < Folding::kLargestDegree; ++k) {
      if (fold.rim[k] == Folding::kNoEdge) continue;
      float* const rim = couplings_of(fold.rim[k]);
      for (size_t j = 0; j < width; ++j) rim[j] += gains[k][j];
    }
    if (++count % kSpinsPerPiece == 0) meter(kSpinsPerPiece * (width + kCellsPerSpin));
  }
  round_core(meter);
  is_folded_ = true;
}

void FoldedLanes::round_core(const Meter& meter) {
  using PerSum = std::array<float, kNumLanes>;
  const Ragged<Folding::Link>& links = folding_.links();
  const size_t width = width_;
  const auto total = [&](size_t place, auto term) {
    PerSum sums{};
    if (place % kSpinsPerPiece == 0) meter(kSpinsPerPiece * (width + kCellsPerSpin));
    for (const auto link : links[place]) {
      for (size_t j = 0; j < width; ++j) sums[j] += term(couplings_of(link.edge)[j]);
    }
    return sums;
  };
  // A typical field is the mean of those that the spins feel while their neighbours are random.
  PerSum typical{};
  for (size_t place = 0; place < links.size(); ++place) {
    const PerSum squares = total(place, [](float coupling) { return coupling * coupling; });
    for (size_t j = 0; j < width; ++j)
      typical[j] += std::sqrt(squares[j]) / static_cast<float>(links.size());
  }
  for (float& field : typical) field = field > 0 ? field : 1;

  for (size_t place = 0; place < links.size(); ++place) {
    const PerSum sizes = total(place, [](float coupling) { return std::abs(coupling); });
    const PerSum squares = total(place, [](float coupling) { return coupling * coupling; });
    float largest = 1e-6F;
    float scale = 0;
    for (size_t j = 0; j < width; ++j) {
      largest = std::max(largest, sizes[j] / typical[j]);
      scale += std::sqrt(squares[j]) / typical[j] / static_cast<float>(width);
    }
    excesses_[place] = hub_excess(scale);
    units_[place] = static_cast<float>(lane_code::kLargestField) / largest;
    PerSum factors{};
    for (size_t j = 0; j < width; ++j) factors[j] = units_[place] / typical[j];
    std::int16_t* rounded = links_.data() + links.starts[place] * width;
    for (const auto link : links[place]) {
      for (size_t j = 0; j < width; ++j)
        *rounded++ = round_to<std::int16_t>(couplings_of(link.edge)[j] * factors[j]);
    }
  }
}

template <class Field, size_t kWidth>
std::uint64_t FoldedLanes::offer(size_t first, size_t end, float heat, Random& random) {
  // Locals, which a store to the words cannot be taken to change.
  const std::uint32_t* const starts = folding_.links().starts.data();
  const Folding::Link* const links = folding_.links().items.data();
  const std::int16_t* const couplings = links_.data();
  const std::uint16_t* const noise = noise_table();
  LaneWord* const words = words_.data();
  const auto base = static_cast<float>(kHeatUnit * temperatures_.initial) * heat;
  const float lead = temperatures_.hub_boost.at(heat);
  std::uint64_t draw = random.next();
  std::uint64_t count = 0;
  for (size_t place = first; place < end; ++place) {
    Field field;
    field.clear();
    for (size_t link = starts[place], last = starts[place + 1]; link < last; ++link)
      field.template add_signed<kWidth>(words[links[link].place], couplings + link * kWidth);
    const float units = std::min(base * (1 + lead * excesses_[place]) * units_[place], 65535.0F);
    const LaneWord flipping = field.flips(words[place], noise + draw_noise(draw), units);
    words[place] ^= flipping;
    count += count_bits(flipping);
  }
  return count;
}

std::uint64_t FoldedLanes::pass(double heat, Random& random, const Meter& meter) {
  if (!is_folded_) fold_weighted_sums(meter);
  const auto rough = static_cast<float>(heat);
  std::uint64_t flips = 0;
  size_t first = 0;
  do {
    const size_t end = std::min(first + kSpinsPerPiece, units_.size());
    flips += dispatch_lanes(vectors_, [&](auto isa) {
      using Field = typename decltype(isa)::Field;
      return width_ == 1 ? offer<Field, 1>(first, end, rough, random)
                         : offer<Field, kNumLanes>(first, end, rough, random);
    });
    meter(kCellsPerSpin * (end - first) + kCellsPerLink * folding_.links().rows(first, end).size());
    first = end;
  } while (first < units_.size());
  return flips;
}

LaneSet::PerLane FoldedLanes::measure(size_t /*objective*/, const Meter& meter) {
  PerLane values{};
  const Ragged<Folding::Link>& links = folding_.links();
  const auto sums = dispatch_lanes(vectors_, [&](auto isa) {
    std::array<float, kNumLanes> by_slot{};
    for (size_t place = 0; place < units_.size(); ++place) {
      typename decltype(isa)::Field field;
      field.clear();
      for (size_t link = links.starts[place]; link < links.starts[place + 1]; ++link) {
        const std::uint32_t other = links.items[link].place;
        if (other > place)
          field.template add_signed<1>(~(words_[place] ^ words_[other]), &links_[link]);
      }
      std::array<std::int16_t, kNumLanes> fields;
      field.store(fields.data());
      const float unit = 1 / units_[place];
      HAMMINGBALL_NO_UNROLL
      for (unsigned slot = 0; slot < kNumLanes; ++slot)
        by_slot[slot] += unit * static_cast<float>(fields[slot]);
    }
    return by_slot;
  });
  for (unsigned slot = 0; slot < kNumLanes; ++slot) values[lane_of_slot(slot)] = sums[slot];
  meter(2 * kCellsPerLink * folding_.links().items.size());
  return values;
}

}  // namespace hammingball
