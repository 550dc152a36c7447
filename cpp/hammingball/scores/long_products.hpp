#pragma once

#include "hammingball/scores/overlaps.hpp"

namespace hammingball {

/// A climber's view of one product.
struct FalseLiterals {
  std::uint32_t count;
  Variable parity;  // The xor of their variables: the variable itself when there is just one.
};

/// The products of three or more literals, which include clauses. They need no table: only a
/// product with no more false literals than a move has variables can affect its score.
template <class Score>
class LongProducts {
 public:
  using States = Array<FalseLiterals>;

  LongProducts(const Landscape& landscape, const StopFlag& stop)
      : all_products_(landscape.terms().products) {
    const GridProblem& terms = landscape.terms();
    const size_t d = landscape.num_objectives();
    for (std::uint32_t product = 0; product < terms.products.size(); ++product) {
      if (terms.products[product].size() <= 2) continue;
      stop.check();
      places_.push_back(product);
      for (size_t i = 0; i < d; ++i) {
        coefficients_.push_back(static_cast<Score>(terms.coefficients[product * d + i]));
      }
    }
    if (size() == 0) return;
    readers_ = Ragged<std::uint32_t>::grouped(landscape.num_variables(), stop, [&](auto emit) {
      for (std::uint32_t product = 0; product < size(); ++product) {
        for (const Literal literal : literals(product)) {
          emit(variable_of(literal), 2 * product + (literal & 1U));
        }
      }
    });
  }

  size_t size() const { return places_.size(); }

  template <class View>
  void score_singles(View& view, States& states, Value* objectives) const {
    for (size_t product = 0; product < size(); ++product) {
      FalseLiterals state{};
      for (const Literal literal : literals(product)) {
        if (!view.holds(literal)) state = {state.count + 1, state.parity ^ variable_of(literal)};
      }
      states[product] = state;
      add_singles(view, product, state, 1);
      for (size_t i = 0; state.count == 0 && i < view.d(); ++i) {
        objectives[i] += coefficients_[product * view.d() + i];
      }
    }
  }

  template <class View>
  void score_larger(View& view, const States& states, size_t move_size, Overlaps& overlaps,
                    const StopFlag& stop) const {
    for (size_t product = 0; product < size(); ++product) {
      stop.check();
      add_larger(view, product, states[product], {move_size, move_size}, overlaps, 1);
    }
  }

  /// Call with sign -1 before a flip, and with sign 1 after update_singles.
  template <class View>
  void update_larger(View& view, const States& states, Variable variable, Sizes sizes,
                     Overlaps& overlaps, Score sign) const {
    for (const std::uint32_t reader : readers_[variable]) {
      add_larger(view, reader / 2, states[reader / 2], sizes, overlaps, sign);
    }
  }

  template <class View>
  void update_singles(View& view, States& states, Variable flipped) const {
    for (const std::uint32_t reader : readers_[flipped]) {
      FalseLiterals& state = states[reader / 2];
      add_singles(view, reader / 2, state, -1);
      const bool holds = view.holds(2 * flipped + reader % 2);
      state = {holds ? state.count - 1 : state.count + 1, state.parity ^ flipped};
      add_singles(view, reader / 2, state, 1);
    }
  }

 private:
  Span<const Literal> literals(size_t product) const { return all_products_[places_[product]]; }

  template <class View>
  void add_singles(View& view, size_t product, FalseLiterals state, Score sign) const {
    const Score* coefficient = &coefficients_[product * view.d()];
    if (state.count == 1) {
      view.add_and_touch(state.parity, coefficient, sign);
    } else if (state.count == 0) {
      for (const Literal literal : literals(product)) {
        view.add_and_touch(variable_of(literal), coefficient, static_cast<Score>(-sign));
      }
    }
  }

  template <class View>
  void add_larger(View& view, size_t product, FalseLiterals state, Sizes sizes, Overlaps& overlaps,
                  Score sign) const {
    if (state.count > sizes.last) return;
    // A move completes the product when it flips every false literal and no true one.
    constexpr std::uint32_t kSpoils = kMaxRadius + 1;
    for (const Literal literal : literals(product)) {
      overlaps.add(variable_of(literal), sizes, view.holds(literal) ? kSpoils : 1);
    }
    const Score* coefficient = &coefficients_[product * view.d()];
    overlaps.drain([&](Move move, std::uint32_t key) {
      if (state.count == 0) view.add_and_touch(move, coefficient, static_cast<Score>(-sign));
      if (state.count == key) view.add_and_touch(move, coefficient, sign);
    });
  }

  const Ragged<Literal>& all_products_;
  Array<std::uint32_t> places_;    // Of the long ones among those.
  Array<Score> coefficients_;      // One vector per product.
  Ragged<std::uint32_t> readers_;  // Per variable, 2 * product, plus 1 where it is negated.
};

}  // namespace hammingball
