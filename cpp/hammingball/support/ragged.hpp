#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>

#include "hammingball/support/limits.hpp"
#include "hammingball/support/memory.hpp"

namespace hammingball {

/// Rows of different lengths in one array: row i is items[starts[i] .. starts[i + 1]).
template <class T>
struct Ragged {
  Array<std::uint32_t> starts{0};
  Array<T> items;

  size_t size() const { return starts.size() - 1; }
  Span<const T> operator[](size_t row) const { return rows(row, row + 1); }
  Span<const T> rows(size_t first, size_t last) const {
    return {items.data() + starts[first], starts[last] - starts[first]};
  }

  size_t longest_row() const {
    size_t longest = 0;
    for (size_t row = 0; row < size(); ++row) longest = std::max(longest, (*this)[row].size());
    return longest;
  }

  void clear() {
    starts.resize(1);
    items.clear();
  }

  /// Ends a row with the items pushed since the previous one.
  void close_row() {
    require_indexable(items.size());
    starts.push_back(static_cast<std::uint32_t>(items.size()));
  }

  template <class Row>
  void push_row(const Row& row) {
    items.insert(items.end(), row.begin(), row.end());
    close_row();
  }

  /// Like close_row, after sorting the new row and dropping its duplicates.
  void close_row_as_set() {
    const auto first = items.begin() + starts.back();
    sort_row(first, items.end());
    items.erase(std::unique(first, items.end()), items.end());
    close_row();
  }

  bool well_formed() const {
    return !starts.empty() && starts.front() == 0 && starts.back() == items.size() &&
           std::is_sorted(starts.begin(), starts.end());
  }

  /// Groups the (row, item) pairs that `generate(emit)` emits. It runs twice, first to count.
  template <class Generate>
  static Ragged grouped(size_t num_rows, const StopFlag& stop, Generate generate) {
    Ragged result;
    result.starts = zeroed<std::uint32_t>(num_rows + 2, stop);
    size_t total = 0;
    generate([&](size_t row, const T& /*item*/) {
      stop.check();
      ++result.starts[row + 2];
      ++total;
    });
    require_indexable(total);
    if (total > 1'000'000) require_memory(static_cast<double>(total * sizeof(T)), "an index");
    std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
    result.items = zeroed<T>(total, stop);
    // The rows may lie all over memory, so an item waits while its row's end and then its place
    // come into the cache.
    constexpr size_t kWait = 32;
    std::array<std::pair<std::uint32_t*, T>, kWait> waiting{};
    const auto place = [&](size_t turn) {
      result.items[(*waiting[turn % kWait].first)++] = waiting[turn % kWait].second;
    };
    size_t turn = 0;
    generate([&](size_t row, const T& item) {
      stop.check();
      if (turn >= kWait) {
        place(turn);
        prefetch_line(&result.items[*waiting[(turn + kWait / 2) % kWait].first]);
      }
      waiting[turn++ % kWait] = {&result.starts[row + 1], item};
      prefetch_line(&result.starts[row + 1]);
    });
    for (turn = total - std::min(total, kWait); turn < total; ++turn) place(turn);
    result.starts.pop_back();
    return result;
  }

  static void require_indexable(size_t count) {
    if (count > std::numeric_limits<std::uint32_t>::max()) {
      throw TooLargeError("an index would have more than 2^32 entries");
    }
  }

 private:
  /// Counting ranks is quadratic, but has no branch to mispredict.
  template <class Iterator>
  static void sort_row(Iterator first, Iterator end) {
    constexpr std::ptrdiff_t kShort = 32;
    if (std::is_sorted(first, end)) return;
    if (end - first > kShort) return std::sort(first, end);
    std::array<T, kShort> row;
    const auto size = static_cast<size_t>(std::copy(first, end, row.begin()) - row.begin());
    std::uint64_t taken = 0;
    for (size_t i = 0; i < size; ++i) {
      unsigned rank = 0;
      for (size_t j = 0; j < size; ++j) rank += row[j] < row[i] ? 1 : 0;
      rank += lowest_bit(~(taken >> rank));  // Equal items go one after another.
      taken |= std::uint64_t{1} << rank;
      first[rank] = row[i];
    }
  }
};

}  // namespace hammingball
