#pragma once

#include <type_traits>

#include "hammingball/scores/score_view.hpp"
#include "hammingball/scores/small_terms.hpp"

namespace hammingball {

/// Adds up pairs in a symmetric matrix, whose rows are laid out like the scores.
template <class Entry>
class MatrixFiller {
 public:
  MatrixFiller(Array<Entry>& matrix, size_t row_length, size_t d)
      : matrix_(matrix.data()), row_length_(row_length), d_(d), largest_(d) {}

  /// Terms mostly come row by row, and a write to a column would miss the cache.
  void add(const SmallTerm& term) {
    const auto [a, b] = term.variables;
    const bool turned = b == last_[1] || b == last_[0];
    last_ = term.variables;
    Entry* const cell = turned ? at(b, a) : at(a, b);
    for (size_t i = 0; i < d_; ++i) {
      const Value sum = cell[i * kBlockSize] + term.pair(i, d_);
      cell[i * kBlockSize] = static_cast<Entry>(sum);
      if (cell[i * kBlockSize] != sum) fits_ = false;
    }
  }

  /// Adds the transpose. The matrix has whole blocks of rows. False if an entry has overflowed.
  bool finish(const StopFlag& stop) {
    constexpr Variable kTile = 4 * kBlockSize;
    const auto n = static_cast<Variable>(row_length_ / d_);
    for (Variable first = 0; first < n; first += kTile) {
      stop.check();
      for (Variable b = first; b < n; b += kBlockSize) {
        for (Variable a = first; a < first + kTile && a <= b; a += kBlockSize) {
          for (size_t i = 0; i < d_; ++i) symmetrise(a, b, i);
        }
      }
    }
    return fits_ &&
           *std::max_element(largest_.begin(), largest_.end()) <= std::numeric_limits<Entry>::max();
  }

  /// Per objective, in absolute value.
  const std::vector<Value>& largest() const { return largest_; }

 private:
  Entry* at(Variable row, Variable column) const {
    return matrix_ + row * row_length_ + first_cell(column, d_);
  }

  /// One objective of the square blocks at (a, b) and (b, a).
  void symmetrise(Variable a, Variable b, size_t objective) {
    using Sum = std::conditional_t<sizeof(Entry) == 2, std::int32_t, Value>;
    Entry* const block = at(a, b) + objective * kBlockSize;
    Entry* const mirror = at(b, a) + objective * kBlockSize;
    const size_t stride = row_length_;
    std::array<std::array<Entry, kBlockSize>, kBlockSize> sums;
    Sum largest = 0;
    for (size_t i = 0; i < kBlockSize; ++i) {
      for (size_t j = 0; j < kBlockSize; ++j) {
        const Sum sum = Sum{block[i * stride + j]} + mirror[j * stride + i];
        sums[i][j] = static_cast<Entry>(sum);
        largest = std::max(largest, std::abs(sum));
      }
    }
    for (size_t i = 0; i < kBlockSize; ++i) {
      std::copy(sums[i].begin(), sums[i].end(), block + i * stride);
      for (size_t j = 0; j < kBlockSize; ++j) mirror[i * stride + j] = sums[j][i];
    }
    largest_[objective] = std::max<Value>(largest_[objective], largest);
  }

  Entry* matrix_;
  size_t row_length_;
  size_t d_;
  std::vector<Value> largest_;
  std::array<Variable, 2> last_{};
  bool fits_ = true;
};

}  // namespace hammingball
