#pragma once

#include <vector>

#include "hammingball/support/random.hpp"
#include "hammingball/support/types.hpp"

namespace hammingball {

/// A solution, 64 variables to a word. The unused bits of the last word are zero.
class Bits {
 public:
  Bits() = default;
  explicit Bits(size_t size) : size_(size), words_((size + 63) / 64) {}

  size_t size() const { return size_; }
  bool operator[](size_t i) const { return ((words_[i / 64] >> (i % 64)) & 1U) != 0; }
  bool satisfies(Literal literal) const {
    return (*this)[variable_of(literal)] != is_negated(literal);
  }
  /// The literal of a variable that holds.
  Literal literal(Variable variable) const { return 2 * variable + ((*this)[variable] ? 0 : 1); }

  /// Room that is reserved costs no time until `grow` adds its zeros.
  void reserve(size_t size) { words_.reserve((size + 63) / 64); }
  void grow(size_t size) { words_.resize(((size_ = size) + 63) / 64); }

  void flip(size_t i) { words_[i / 64] ^= std::uint64_t{1} << (i % 64); }
  void set(size_t i, bool value) {
    words_[i / 64] ^= static_cast<std::uint64_t>((*this)[i] != value) << (i % 64);
  }
  void complement() {
    for (auto& word : words_) word = ~word;
    clear_unused();
  }
  void randomise(Random& random) {
    for (auto& word : words_) word = random.next();
    clear_unused();
  }

  size_t distance(const Bits& other) const {
    size_t count = 0;
    for (size_t i = 0; i < words_.size(); ++i) count += count_bits(words_[i] ^ other.words_[i]);
    return count;
  }

  /// Visits the variables where the two differ, in order. `visit` may flip them in either.
  template <class Visit>
  void for_each_difference(const Bits& other, Visit visit) const {
    for (size_t i = 0; i < words_.size(); ++i) {
      for (auto rest = words_[i] ^ other.words_[i]; rest != 0; rest &= rest - 1) {
        visit(static_cast<Variable>(64 * i + lowest_bit(rest)));
      }
    }
  }

  Span<const std::uint64_t> words() const { return words_; }
  Span<std::uint64_t> words() { return words_; }

  void clear_unused() {
    if (size_ % 64 != 0) words_.back() &= (std::uint64_t{1} << (size_ % 64)) - 1;
  }

 private:
  size_t size_ = 0;
  std::vector<std::uint64_t> words_;
};

}  // namespace hammingball
