#include "hammingball/lanes/field_encoder.hpp"

#include <cstring>

namespace hammingball {
namespace {

using lane_code::Cell;
using lane_code::kMostSharedObjectives;
using lane_code::kPairedShape;
using lane_code::kShuffleBits;

constexpr unsigned kOneWord = 1;
constexpr double kLargestByte = 255;
constexpr double kLeastUnitsOfWholeNumbers = 32;  // Rounding fewer would change the scale too much.
// A term this much smaller than the largest of a group would lose too many bits in it.
constexpr double kWidestRatioInGroup = 32;

bool is_one_bit(unsigned shape) { return shape == kOneWord || shape == kPairedShape; }

template <class Cells, class Record>
void append(Cells& code, const Record& record) {
  std::array<Cell, sizeof record / sizeof(Cell)> cells;
  std::memcpy(cells.data(), &record, sizeof record);
  for (const Cell cell : cells) code.push_back(cell);
}

Cell kind_of(lane_code::Stage stage) {
  return (stage.first_objective * 4U + stage.num_objectives) * 16 + stage.shape;
}

Cell twice(double number) { return static_cast<std::uint16_t>(std::llround(number)) * 0x10001U; }

}  // namespace

FieldEncoder::FieldEncoder(const Landscape& landscape, Cell always)
    : d_(landscape.num_objectives()),
      always_(always),
      term_of_(landscape.num_variables(), kNoTerm),
      constant_(d_),
      reach_(d_),
      stages_(1) {
  stages_[0].stage.shape = lane_code::kConjunctions;
  for (size_t i = 0; i < d_; ++i) per_spread_.push_back(1 / landscape.spread(i));
}

double* FieldEncoder::new_term(unsigned shape, Span<const Cell> words, size_t num_vectors) {
  terms_.push_back({{}, shape, values_.size()});
  std::copy(words.begin(), words.end(), terms_.back().words.begin());
  values_.resize(values_.size() + num_vectors * d_);
  return &values_[terms_.back().values];
}

void FieldEncoder::add_constant(const Value* vector, double sign) {
  for (size_t i = 0; i < d_; ++i) constant_[i] += sign * static_cast<double>(vector[i]);
}

void FieldEncoder::add_if(Variable other, const Value* vector, double sign) {
  if (term_of_[other] == kNoTerm) {
    term_of_[other] = static_cast<Cell>(terms_.size());
    new_term(kOneWord, std::array{other}, 1);
  }
  double* sum = &values_[terms_[term_of_[other]].values];
  for (size_t i = 0; i < d_; ++i) sum[i] += sign * static_cast<double>(vector[i]);
}

void FieldEncoder::add_if_both(Cell first, Cell second, const Value* vector, double sign) {
  double* values = new_term(kPairedShape, std::array{first, second}, 1);
  for (size_t i = 0; i < d_; ++i) values[i] = sign * static_cast<double>(vector[i]);
}

double* FieldEncoder::add_table(Span<const Cell> words) {
  return new_term(static_cast<unsigned>(words.size()), words, size_t{1} << words.size());
}

void FieldEncoder::add(lane_code::Conjunction conjunction) {
  append(extend_stage(stages_[0].stage), conjunction);
}

std::vector<Cell>& FieldEncoder::extend_stage(lane_code::Stage kind) {
  auto open = std::find_if(stages_.begin(), stages_.end(), [&](const OpenStage& other) {
    return kind_of(other.stage) == kind_of(kind);
  });
  if (open == stages_.end())
    open = stages_.insert(
        open, OpenStage{{kind.shape, kind.num_objectives, kind.first_objective, 0}, {}});
  ++open->stage.count;
  return open->cells;
}

/// A term that only one objective of a few has costs only that one's lookups.
double FieldEncoder::split_into_parts() {
  double largest = 0;
  double squares = 0;
  for (Cell term = 0; term < terms_.size(); ++term) {
    const auto shape = static_cast<std::uint8_t>(terms_[term].shape);
    const double* values = &values_[terms_[term].values];
    const size_t end = is_one_bit(shape) ? d_ : d_ << shape;
    for (size_t first = 0; first < d_; first += kMostSharedObjectives) {
      const size_t count = std::min<size_t>(kMostSharedObjectives, d_ - first);
      size_t num_present = 0;
      size_t last_present = 0;
      double size = 0;
      for (size_t i = first; i < first + count; ++i) {
        double own = 0;
        for (size_t at = i; at < end; at += d_) own = std::max(own, std::abs(values[at]));
        num_present += own != 0 ? 1 : 0;
        last_present = own != 0 ? i : last_present;
        size = std::max(size, own * per_spread_[i]);
      }
      if (num_present == 0) continue;
      const bool alone = num_present == 1;
      parts_.push_back({{shape, static_cast<std::uint8_t>(alone ? 1 : count),
                         static_cast<std::uint16_t>(alone ? last_present : first), 0},
                        term,
                        size,
                        0});
      largest = std::max(largest, size);
      squares += size * size;
    }
  }
  for (Part& part : parts_) {
    std::uint64_t group = std::uint64_t{kind_of(part.stage)} << 8U;
    for (; kWidestRatioInGroup * part.size < largest; ++group) part.size *= kWidestRatioInGroup;
    part.order = group << 32U | part.term;
  }
  const auto in_order = [](const Part& a, const Part& b) { return a.order < b.order; };
  if (!std::is_sorted(parts_.begin(), parts_.end(), in_order))
    std::sort(parts_.begin(), parts_.end(), in_order);
  return std::sqrt(squares);
}

void FieldEncoder::draft_group(const Part* first, const Part* end) {
  lane_code::Stage stage = first->stage;
  const auto count = static_cast<Cell>(end - first);
  stage.count = is_one_bit(stage.shape) ? (count + kShuffleBits - 1) / kShuffleBits : count;
  const Cell per_lookup = (count + stage.count - 1) / stage.count;
  if (stage.shape == kOneWord)
    stage.shape = static_cast<std::uint8_t>(std::max(per_lookup, lane_code::kLeastIndexBits));
  drafts_.push_back({stage, lookups_.size(), {}});
  for (Cell i = 0; i < count; i += per_lookup)
    draft_lookup(first + i, first + std::min(i + per_lookup, count));
}

void FieldEncoder::draft_lookup(const Part* first, const Part* end) {
  Draft& draft = drafts_.back();
  const size_t size = size_t{1} << lane_code::index_bits(draft.stage.shape);
  Lookup& lookup = lookups_.emplace_back(Lookup{terms_[first->term].words, entries_.size()});
  if (is_one_bit(first->stage.shape)) {
    const size_t words_per_bit = first->stage.shape == kPairedShape ? 2 : 1;
    lookup.words.fill(always_);
    for (const Part* part = first; part != end; ++part) {
      std::copy_n(terms_[part->term].words.begin(), words_per_bit,
                  &lookup.words[words_per_bit * (part - first)]);
    }
  }
  entries_.resize(entries_.size() + size * draft.stage.num_objectives);
  for (size_t j = 0; j < draft.stage.num_objectives; ++j) {
    const size_t objective = draft.stage.first_objective + j;
    double* entries = &entries_[lookup.entries + j * size];
    const auto value = [&](const Part* part, size_t index) {
      return values_[terms_[part->term].values + index * d_ + objective];
    };
    if (is_one_bit(first->stage.shape)) {
      for (size_t half = 1, bit = 0; half < size; half *= 2, ++bit) {
        const double step = bit < static_cast<size_t>(end - first) ? value(first + bit, 0) : 0;
        for (size_t index = 0; index < half; ++index) entries[half + index] = entries[index] + step;
      }
    } else {
      for (size_t index = 0; index < size; ++index) entries[index] = value(first, index);
    }
    double least = entries[0];
    double most = entries[0];
    for (size_t index = 1; index < size; ++index) {
      least = std::min(least, entries[index]);
      most = std::max(most, entries[index]);
    }
    const double middle = (least + most) / 2;
    for (size_t index = 0; index < size; ++index) entries[index] -= middle;
    constant_[objective] += middle;
    reach_[objective] += most - middle;
    draft.widest[j] = std::max(draft.widest[j], most - middle);
  }
}

/// A constant rides in the offset of some group, so an objective without one gets an empty one.
void FieldEncoder::draft_constants() {
  for (size_t i = 0; i < d_; ++i) {
    if (constant_[i] == 0 || reach_[i] != 0) continue;
    drafts_.push_back({{lane_code::kLeastIndexBits, 1, static_cast<std::uint16_t>(i), 0}, 0, {}});
  }
}

void FieldEncoder::write_group(const Draft& draft, double units_per_spread) {
  const lane_code::Stage group = draft.stage;
  std::vector<Cell>& code = extend_stage(group);
  append(code, lane_code::Group{static_cast<Cell>(visits_.size()), group.count});
  const size_t scales = code.size();
  const size_t first_lookup = scales + 2 * size_t{group.num_objectives};
  const size_t num_words = lane_code::num_words(group.shape);
  const size_t table_cells = lane_code::table_bytes(group.shape) / sizeof(Cell);
  const size_t stride = num_words + group.num_objectives * table_cells;
  const size_t size = size_t{1} << lane_code::index_bits(group.shape);
  code.resize(first_lookup + group.count * stride);

  for (size_t j = 0; j < group.num_objectives; ++j) {
    const size_t objective = group.first_objective + j;
    double units = units_per_spread * per_spread_[objective];
    double factor = std::max(std::ceil(2 * draft.widest[j] * units / (kLargestByte - 1)), 1.0);
    // Small whole numbers stay whole, so that ties and rows that hold cost exactly nothing.
    if (2 * draft.widest[j] < kLargestByte && units >= kLeastUnitsOfWholeNumbers)
      units = factor = std::round(units);
    const double per_value = units / factor;
    double total = 0;  // Of the entries less their bytes. Its mean goes into the offset.
    for (size_t k = 0; k < group.count; ++k) {
      const Lookup& lookup = lookups_[draft.first_lookup + k];
      Cell* cells = &code[first_lookup + k * stride];
      std::copy_n(lookup.words.begin(), num_words, cells);
      auto* bytes = reinterpret_cast<std::uint8_t*>(cells + num_words + j * table_cells);
      for (size_t index = 0; index < size; ++index) {
        const double exact = entries_[lookup.entries + j * size + index] * per_value;
        const auto byte = static_cast<int>(exact + (kLargestByte + 2) / 2);
        bytes[index] = static_cast<std::uint8_t>(byte);
        total += exact - byte;
      }
    }
    code[scales + 2 * j] = twice(factor);
    code[scales + 2 * j + 1] = twice(factor * total / static_cast<double>(size) +
                                     std::exchange(constant_[objective], 0) * units);
  }
}

float FieldEncoder::end_visit(Variable variable) {
  const double typical_field = split_into_parts();
  for (size_t first = 0, end = 0; first < parts_.size(); first = end) {
    while (end < parts_.size() && parts_[end].order >> 32U == parts_[first].order >> 32U) ++end;
    draft_group(&parts_[first], parts_.data() + end);
  }
  draft_constants();

  // The weights of a lane have a length of at most 1, so this bounds its weighted field.
  double squares = 0;
  for (size_t i = 0; i < d_; ++i) {
    const double largest = (std::abs(constant_[i]) + std::exchange(reach_[i], 0)) * per_spread_[i];
    squares += largest * largest;
  }
  const auto units_per_spread =
      static_cast<float>(lane_code::kLargestField / (squares > 0 ? std::sqrt(squares) : 1));

  for (const Draft& draft : drafts_) write_group(draft, units_per_spread);
  visits_.push_back({variable, units_per_spread});

  for (const Term& term : terms_) {
    if (term.shape == kOneWord) term_of_[term.words[0]] = kNoTerm;
  }
  terms_.clear();
  values_.clear();
  parts_.clear();
  lookups_.clear();
  entries_.clear();
  drafts_.clear();
  return static_cast<float>(typical_field);
}

void FieldEncoder::end_batch(Array<Cell>& code) {
  const auto in_use = [](const OpenStage& open) { return open.stage.count != 0; };
  append(code,
         lane_code::Batch{static_cast<Cell>(std::count_if(stages_.begin(), stages_.end(), in_use)),
                          static_cast<Cell>(visits_.size())});
  for (OpenStage& open : stages_) {
    if (!in_use(open)) continue;
    append(code, open.stage);
    code.insert(code.end(), open.cells.begin(), open.cells.end());
    open.stage.count = 0;
    open.cells.clear();
  }
  for (const auto& visit : visits_) append(code, visit);
  visits_.clear();
}

}  // namespace hammingball
