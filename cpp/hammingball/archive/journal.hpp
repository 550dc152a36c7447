#pragma once

#include "hammingball/archive/trail.hpp"
#include "hammingball/support/ragged.hpp"

namespace hammingball {

/// Turns solutions into those of other variables: each variable that is 1 flips some of the new.
struct Substitution {
  Bits at_zero;
  Ragged<Variable> flips;
};

/// A sequence of solutions, most of them stored as the flips from the one before.
///
/// A snapshot is taken when it is smaller than those flips, and after n flips, so that rebuilding
/// any solution costs O(n).
class Journal {
 public:
  enum class Kind : std::uint8_t { kNoSolution, kSnapshot, kFlips };

  /// The stored form: record i is the next lengths[i] words.
  struct Contents {
    size_t num_variables = 0;
    std::vector<std::uint8_t> kinds;
    std::vector<std::uint32_t> lengths;
    std::vector<std::uint32_t> words;
  };

  /// Visits records in rising order, at the cost of the flips between them.
  class Reader {
   public:
    explicit Reader(const Journal& journal) : journal_(journal), trail_(journal.num_variables()) {}
    /// The record must have a solution.
    Trail& seek(size_t index);

   private:
    const Journal& journal_;
    Trail trail_;
    size_t next_ = 0;
  };

  Journal() = default;
  /// Throws std::invalid_argument if the contents are damaged.
  explicit Journal(Contents contents);
  Contents contents() const;

  size_t size() const { return records_.size(); }
  /// 0 until the first solution arrives.
  size_t num_variables() const { return last_.size(); }
  size_t num_words() const { return words_.size(); }
  bool has_solution(size_t index) const { return records_[index].kind != Kind::kNoSolution; }

  /// Null appends a record without a solution.
  void append(Trail* trail);
  void read(size_t index, Bits& solution) const;
  /// Every record must have a solution.
  Journal substituted(const Substitution& substitution) const;

 private:
  struct Record {
    size_t end;              // Its words end here, and begin where the previous record's end.
    std::uint32_t snapshot;  // The latest record that is a snapshot.
    Kind kind;
  };

  size_t begin(size_t index) const { return index == 0 ? 0 : records_[index - 1].end; }
  size_t snapshot_words() const { return (num_variables() + 31) / 32; }
  void close_record(Kind kind);
  bool append_flips(const Trail& trail);
  void load_snapshot(size_t index, Bits& solution) const;

  std::vector<Record> records_;
  std::vector<std::uint32_t> words_;
  Bits last_;
  size_t flips_since_snapshot_ = 0;
  std::uint64_t stamp_ = 0;
};

}  // namespace hammingball
