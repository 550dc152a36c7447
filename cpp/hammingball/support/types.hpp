#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

#include "hammingball/support/wide.hpp"

namespace hammingball {

using std::size_t;

using Variable = std::uint32_t;
using Value = std::int64_t;  // An objective or a score, on its fixed-point grid and maximised.

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Twice the variable, plus one when the literal asks for it to be 0.
using Literal = std::uint32_t;

constexpr Variable variable_of(Literal literal) { return literal >> 1U; }
constexpr bool is_negated(Literal literal) { return (literal & 1U) != 0; }
constexpr Literal opposite(Literal literal) { return literal ^ 1U; }

/// A view of consecutive elements, standing in for C++20's std::span.
template <class T>
class Span {
 public:
  Span() = default;
  Span(T* first, size_t size) : first_(first), size_(size) {}
  template <class Container, class = decltype(std::declval<Container>().data())>
  // NOLINTNEXTLINE(*-forwarding-reference-overload): it copies a Span just as well.
  Span(Container&& items) : first_(items.data()), size_(items.size()) {}

  T* data() const { return first_; }
  T* begin() const { return first_; }
  T* end() const { return first_ + size_; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T& operator[](size_t i) const { return first_[i]; }

 private:
  T* first_ = nullptr;
  size_t size_ = 0;
};

template <class T>
void prefetch_ends(Span<T> items) {
  prefetch_line(items.begin());
  prefetch_line(items.end() - (items.empty() ? 0 : 1));
}

}  // namespace hammingball
