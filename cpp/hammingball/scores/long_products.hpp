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

  LongProducts(const Landscape& landscape, const StopFlag& stop) {
    const GridProblem& terms = landscape.terms();
    const size_t d = landscape.num_objectives();
    for (size_t product = 0; product < terms.products.size(); ++product) {
      if (terms.products[product].size() <= 2) continue;
      stop.check();
      literals_.push_row(terms.products[product]);
      for (size_t i = 0; i < d; ++i) {
        coefficients_.push_back(static_cast<Score>(terms.coefficients[product * d + i]));
      }
    }
    if (size() == 0) return;
    readers_ = Ragged<std::uint32_t>::grouped(landscape.num_variables(), stop, [&](auto emit) {
      for (std::uint32_t product = 0; product < size(); ++product) {
        for (const Literal literal : literals_[product]) {
          emit(variable_of(literal), 2 * product + (literal & 1U));
        }
      }
    });
  }

  size_t size() const { return literals_.size(); }

  template <class Sheet>
  void score_singles(Sheet& sheet, States& states, Value* objectives) const {
    for (size_t product = 0; product < size(); ++product) {
      FalseLiterals state{};
      for (const Literal literal : literals_[product]) {
        if (!sheet.holds(literal)) state = {state.count + 1, state.parity ^ variable_of(literal)};
      }
      states[product] = state;
      add_singles(sheet, product, state, 1);
      for (size_t i = 0; state.count == 0 && i < sheet.d(); ++i) {
        objectives[i] += coefficients_[product * sheet.d() + i];
      }
    }
  }

  template <class Sheet>
  void score_larger(Sheet& sheet, const States& states, size_t move_size, Overlaps& overlaps,
                    const StopFlag& stop) const {
    for (size_t product = 0; product < size(); ++product) {
      stop.check();
      add_larger(sheet, product, states[product], {move_size, move_size}, overlaps, 1);
    }
  }

  /// Call with sign -1 before a flip, and with sign 1 after update_singles.
  template <class Sheet>
  void update_larger(Sheet& sheet, const States& states, Variable variable, Sizes sizes,
                     Overlaps& overlaps, Score sign) const {
    for (const std::uint32_t reader : readers_[variable]) {
      add_larger(sheet, reader / 2, states[reader / 2], sizes, overlaps, sign);
    }
  }

  template <class Sheet>
  void update_singles(Sheet& sheet, States& states, Variable flipped) const {
    for (const std::uint32_t reader : readers_[flipped]) {
      FalseLiterals& state = states[reader / 2];
      add_singles(sheet, reader / 2, state, -1);
      const bool holds = sheet.holds(2 * flipped + reader % 2);
      state = {holds ? state.count - 1 : state.count + 1, state.parity ^ flipped};
      add_singles(sheet, reader / 2, state, 1);
    }
  }

 private:
  template <class Sheet>
  void add_singles(Sheet& sheet, size_t product, FalseLiterals state, Score sign) const {
    const Score* coefficient = &coefficients_[product * sheet.d()];
    if (state.count == 1) {
      sheet.add_and_touch(state.parity, coefficient, sign);
    } else if (state.count == 0) {
      for (const Literal literal : literals_[product]) {
        sheet.add_and_touch(variable_of(literal), coefficient, static_cast<Score>(-sign));
      }
    }
  }

  template <class Sheet>
  void add_larger(Sheet& sheet, size_t product, FalseLiterals state, Sizes sizes,
                  Overlaps& overlaps, Score sign) const {
    if (state.count > sizes.last) return;
    // A move completes the product when it flips every false literal and no true one.
    constexpr std::uint32_t kSpoils = kMaxRadius + 1;
    for (const Literal literal : literals_[product]) {
      overlaps.add(variable_of(literal), sizes, sheet.holds(literal) ? kSpoils : 1);
    }
    const Score* coefficient = &coefficients_[product * sheet.d()];
    overlaps.drain([&](Move move, std::uint32_t key) {
      if (state.count == 0) sheet.add_and_touch(move, coefficient, static_cast<Score>(-sign));
      if (state.count == key) sheet.add_and_touch(move, coefficient, sign);
    });
  }

  Ragged<Literal> literals_;
  Array<Score> coefficients_;      // One vector per product.
  Ragged<std::uint32_t> readers_;  // Per variable, 2 * product, plus 1 where it is negated.
};

}  // namespace hammingball
