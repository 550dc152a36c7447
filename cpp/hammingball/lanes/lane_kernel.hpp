#pragma once

#include <array>
#include <cstring>

#include "hammingball/lanes/lane_code.hpp"

namespace hammingball {

/// Runs lane code on one instruction set.
template <class Isa>
class LaneKernel {
 public:
  using Cell = lane_code::Cell;
  using Field = typename Isa::Field;

  /// `weights` has a row of slots for each objective.
  LaneKernel(Span<const Cell> code, LaneWord* words, const std::int16_t* weights)
      : next_(code.begin()), end_(code.end()), words_(words), weights_(weights) {}

  /// Calls act(visit, field) with each variable's weighted field. It may change that variable.
  template <class Act>
  void for_each_field(Act act) {
    while (next_ != end_) {
      const auto batch = read<lane_code::Batch>(next_);
      for (Cell i = 0; i < batch.num_visits; ++i) fields_[i].clear();
      for (Cell i = 0; i < batch.num_stages; ++i) run_stage(read<lane_code::Stage>(next_));
      const Cell* next = next_;
      for (Cell i = 0; i < batch.num_visits; ++i) act(read<lane_code::Visit>(next), fields_[i]);
      next_ = next;
    }
  }

 private:
  template <class Record>
  static Record read(const Cell*& next) {
    Record record;
    std::memcpy(&record, next, sizeof record);
    next += sizeof record / sizeof(Cell);
    return record;
  }

  void run_stage(lane_code::Stage stage) {
    switch (stage.num_objectives) {
      case 1:
        return run_stage<1>(stage);
      case 2:
        return run_stage<2>(stage);
      case 3:
        return run_stage<3>(stage);
      default:
        for (Cell i = 0; i < stage.count; ++i) {
          const auto [result, first, second] = read<lane_code::Conjunction>(next_);
          words_[result] = words_[first] & words_[second];
        }
    }
  }

  template <unsigned kObjectives, unsigned kShape = lane_code::kPairedShape>
  void run_stage(lane_code::Stage stage) {
    if (stage.shape == kShape) {
      next_ = Isa::run([&] { return add_groups<kObjectives, kShape>(stage); });
    } else if constexpr (kShape < lane_code::kMostIndexBits) {
      run_stage<kObjectives, std::max(kShape + 1, lane_code::kLeastIndexBits)>(stage);
    }
  }

  /// Returns the end of the stage.
  template <unsigned kObjectives, unsigned kShape>
  const Cell* add_groups(lane_code::Stage stage) {
    constexpr size_t kBytes = lane_code::table_bytes(kShape);
    constexpr size_t kCellsPerScale = sizeof(lane_code::Scale) / sizeof(Cell);
    constexpr size_t kCellsPerLookup =
        lane_code::num_words(kShape) + kObjectives * kBytes / sizeof(Cell);
    const LaneWord* const words = words_;
    const std::int16_t* const weights = weights_ + stage.first_objective * kNumLanes;
    const Cell* next = next_;
    for (Cell groups = stage.count; groups > 0; --groups) {
      Field& field = fields_[*next];
      const Cell* scales = next + sizeof(lane_code::Group) / sizeof(Cell);
      const Cell* const end = scales + kObjectives * kCellsPerScale + next[1] * kCellsPerLookup;
      std::array<typename Isa::Sum, kObjectives> sums;
      for (next = scales + kObjectives * kCellsPerScale; next != end; next += kCellsPerLookup) {
        typename Isa::Index index;
        for (unsigned bit = 0; bit < lane_code::index_bits(kShape); ++bit) {
          if constexpr (kShape == lane_code::kPairedShape) {
            index.add_bit(bit, words[next[2 * bit]], words[next[2 * bit + 1]]);
          } else {
            index.add_bit(bit, words[next[bit]]);
          }
        }
        const auto* tables =
            reinterpret_cast<const std::uint8_t*>(next + lane_code::num_words(kShape));
        for (unsigned j = 0; j < kObjectives; ++j)
          sums[j].template add<kBytes>(tables + j * kBytes, index);
      }
      Field total = field;
      for (unsigned j = 0; j < kObjectives; ++j)
        total.add(sums[j], scales + j * kCellsPerScale, weights + j * kNumLanes);
      field = total;
    }
    return next;
  }

  std::array<Field, lane_code::kLargestBatch> fields_;
  const Cell* next_;
  const Cell* end_;
  LaneWord* words_;
  const std::int16_t* weights_;
};

}  // namespace hammingball
