#pragma once

#include <array>

#include "hammingball/landscape/landscape.hpp"
#include "hammingball/lanes/lane_code.hpp"

namespace hammingball {

/// Collects the terms of one variable's field, and writes them as rounded lookups.
///
/// Each variable has a unit of its own and each group a factor, so the numbers may have any range.
class FieldEncoder {
 public:
  using Cell = lane_code::Cell;

  /// `always` is the number of a word that is 1 in every lane.
  FieldEncoder(const Landscape& landscape, Cell always);

  // Each adds a vector of values, times a sign.
  void add_constant(const Value* vector, double sign);
  void add_if(Variable other, const Value* vector, double sign);
  void add_if_both(Cell first, Cell second, const Value* vector, double sign);
  /// The caller fills in the table that this returns: a vector for each index. It starts as zeros.
  double* add_table(Span<const Cell> words);
  /// To be worked out before the lookups.
  void add(lane_code::Conjunction conjunction);

  /// Puts the variable in the batch, and is then ready for the next. Returns its typical field, in
  /// spreads.
  float end_visit(Variable variable);
  size_t batch_size() const { return visits_.size(); }
  void end_batch(Array<Cell>& code);

 private:
  static constexpr Cell kNoTerm = ~Cell{0};

  /// A table, or with `shape` kPairedShape or 1 a vector that counts where its words are 1.
  struct Term {
    std::array<Cell, lane_code::kMostIndexBits> words;
    unsigned shape;
    size_t values;  // Where they start in values_.
  };
  /// A term, for some of the objectives.
  struct Part {
    lane_code::Stage stage;
    Cell term;
    double size;          // In spreads.
    std::uint64_t order;  // Parts of one group agree in the upper half.
  };
  struct Lookup {
    std::array<Cell, lane_code::kMostIndexBits> words;
    size_t entries;  // Where they start in entries_: objective by objective, about their middle.
  };
  struct Draft {
    lane_code::Stage stage;  // It counts the lookups.
    size_t first_lookup;
    std::array<double, lane_code::kMostSharedObjectives> widest;  // The largest entry of any.
  };

  struct OpenStage {
    lane_code::Stage stage;
    std::vector<Cell> cells;
  };

  /// Counts one more group or conjunction in the batch's stage of this kind.
  std::vector<Cell>& extend_stage(lane_code::Stage kind);
  double* new_term(unsigned shape, Span<const Cell> words, size_t num_vectors);
  /// Returns the root of the sum of their squared sizes.
  double split_into_parts();
  void draft_group(const Part* first, const Part* end);
  void draft_lookup(const Part* first, const Part* end);
  void draft_constants();
  void write_group(const Draft& draft, double units_per_spread);

  size_t d_;
  Cell always_;
  std::vector<double> per_spread_;
  std::vector<Cell> term_of_;  // Per variable, the term that it has alone, so that repeats merge.

  std::vector<Term> terms_;
  std::vector<double> values_;
  std::vector<double> constant_;
  std::vector<double> reach_;  // Per objective, how far the lookups can stray from the constant.
  std::vector<Part> parts_;
  std::vector<Lookup> lookups_;
  std::vector<double> entries_;
  std::vector<Draft> drafts_;

  std::vector<OpenStage> stages_;  // The conjunctions come first.
  std::vector<lane_code::Visit> visits_;
};

}  // namespace hammingball
