#pragma once

#include "hammingball/scores/sheet.hpp"
#include "hammingball/scores/small_terms.hpp"

namespace hammingball {

/// Adds up pairs in a symmetric matrix, whose rows are laid out like the scores.
template <class Entry>
class MatrixFiller {
 public:
  MatrixFiller(Array<Entry>& matrix, size_t row_length, size_t d)
      : matrix_(matrix.data()), row_length_(row_length), d_(d) {}

  /// Terms mostly come row by row, and a write to a column would miss the cache.
  void add(const SmallTerm& term) {
    const auto [a, b] = term.variables;
    const bool turned = b == last_[1] || b == last_[0];
    last_ = term.variables;
    Entry* const cell = turned ? at(b, a) : at(a, b);
    for (size_t i = 0; i < d_; ++i)
      store(cell[i * kBlockSize], cell[i * kBlockSize] + term.pair(i, d_));
  }

  /// Adds the transpose. False if an entry has overflowed.
  bool finish(Variable n, const StopFlag& stop) {
    constexpr Variable kTile = 32;
    for (Variable first = 0; first < n; first += kTile) {
      stop.check();
      for (Variable b = first; b < n; ++b) {
        for (Variable a = first; a < std::min(first + kTile, b); ++a) {
          Entry* const cell = at(a, b);
          Entry* const mirror = at(b, a);
          for (size_t i = 0; i < d_ * kBlockSize; i += kBlockSize) {
            store(cell[i], Value{cell[i]} + mirror[i]);
            mirror[i] = cell[i];
          }
        }
      }
    }
    return fits_;
  }

 private:
  Entry* at(Variable row, Variable column) const {
    return matrix_ + row * row_length_ + first_cell(column, d_);
  }
  void store(Entry& entry, Value value) {
    entry = static_cast<Entry>(value);
    fits_ &= entry == value;
  }

  Entry* matrix_;
  size_t row_length_;
  size_t d_;
  std::array<Variable, 2> last_{};
  bool fits_ = true;
};

}  // namespace hammingball
