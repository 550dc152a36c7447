#include "hammingball/exact/linear_model.hpp"

#include <map>

namespace hammingball {
namespace {

constexpr size_t kWidestLinearisedTable = 6;
// Beyond this many literals in products, the relaxation is slow and all but always loose.
constexpr size_t kMaxProductLiterals = 60'000;
constexpr size_t kMaxReads = 4'000'000;
constexpr size_t kSolverBytesPerRead = 200;

class Lineariser {
 public:
  Lineariser(const Landscape& landscape, const StopFlag& stop)
      : terms_(landscape.terms()), stop_(stop), d_(landscape.num_objectives()) {
    model_.num_variables = landscape.num_variables();
    model_.constants.resize(d_);
    model_.gains.resize(model_.num_variables * d_);
  }

  /// Throws TooLargeError.
  LinearModel run() {
    for_each_table(
        terms_, [&](Span<const Variable> scope, const Value* table) { add_table(scope, table); });
    for (size_t i = 0; i < terms_.products.size(); ++i) {
      add_gain(terms_.products[i], &terms_.coefficients[i * d_]);
    }
    for (size_t i = 0; i < terms_.constraints.size(); ++i) add_constraint(i);
    for (const auto& [literals, product] : products_) tie(literals, product);

    model_.columns =
        Ragged<LinearModel::Entry>::grouped(model_.gains.size() / d_, stop_, [&](auto emit) {
          for (std::uint32_t row = 0; row < rows_.size(); ++row) {
            for (const auto& [column, coefficient] : rows_[row])
              emit(column, LinearModel::Entry{row, coefficient});
          }
        });
    return std::move(model_);
  }

 private:
  struct Product {
    std::uint32_t column;
    bool in_row = false;
  };
  /// A product is `constant + sign * column`.
  struct Affine {
    Value constant;
    Value sign;
    std::uint32_t column;
  };
  using Cell = std::pair<std::uint32_t, Value>;  // A column and its coefficient.

  Affine affine(Span<const Literal> literals, bool in_row) {
    stop_.check();
    if (literals.empty()) return {1, 0, 0};
    if (literals.size() == 1) {
      const Variable variable = variable_of(literals[0]);
      return is_negated(literals[0]) ? Affine{1, -1, variable} : Affine{0, 1, variable};
    }
    std::vector<Literal> key(literals.begin(), literals.end());
    std::sort(key.begin(), key.end());
    const auto next_column = static_cast<std::uint32_t>(model_.gains.size() / d_);
    const auto [place, is_new] = products_.try_emplace(std::move(key), Product{next_column});
    if (is_new) {
      product_literals_ += literals.size();
      if (product_literals_ > kMaxProductLiterals) throw TooLargeError("too many products");
      model_.gains.resize(model_.gains.size() + d_);
    }
    place->second.in_row |= in_row;
    return {0, 1, place->second.column};
  }

  void add_gain(Span<const Literal> literals, const Value* gain) {
    if (std::all_of(gain, gain + d_, [](Value value) { return value == 0; })) return;
    const Affine term = affine(literals, false);
    for (size_t i = 0; i < d_; ++i) {
      model_.constants[i] += term.constant * gain[i];
      model_.gains[term.column * d_ + i] += term.sign * gain[i];
    }
  }

  /// The Moebius transform turns a table into the coefficients of its polynomial.
  void add_table(Span<const Variable> scope, const Value* table) {
    if (scope.size() > kWidestLinearisedTable) throw TooLargeError("too wide a table");
    const size_t size = size_t{1} << scope.size();
    std::vector<Value> coefficients(table, table + size * d_);
    for (size_t bit = 1; bit < size; bit *= 2) {
      for (size_t entry = bit; entry < size; entry = (entry + 1) | bit) {
        for (size_t i = 0; i < d_; ++i)
          coefficients[entry * d_ + i] -= coefficients[(entry ^ bit) * d_ + i];
      }
    }
    std::vector<Literal> literals;
    for (size_t entry = 0; entry < size; ++entry) {
      literals.clear();
      for (size_t rest = entry; rest != 0; rest &= rest - 1)
        literals.push_back(2 * scope[lowest_bit(rest)]);
      add_gain(literals, &coefficients[entry * d_]);
    }
  }

  void add_constraint(size_t index) {
    const auto& constraints = terms_.constraints;
    const auto& coefficients = constraints.coefficients;
    for (size_t term = coefficients.starts[index]; term < coefficients.starts[index + 1]; ++term) {
      add_to_row(affine(constraints.products[term], true), coefficients.items[term]);
    }
    close_row(constraints.lower[index], constraints.upper[index]);
  }

  void tie(const std::vector<Literal>& literals, const Product& product) {
    const Value* gain = &model_.gains[product.column * d_];
    const auto [least, most] = std::minmax_element(gain, gain + d_);
    const Affine whole{0, 1, product.column};
    if (product.in_row || *most > 0) {
      for (const Literal& literal : literals) {
        add_to_row(affine({&literal, 1}, true), 1);
        add_to_row(whole, -1);
        close_row(0, kMaxMagnitude);
      }
    }
    if (product.in_row || *least < 0) {
      for (const Literal& literal : literals) add_to_row(affine({&literal, 1}, true), 1);
      add_to_row(whole, -1);
      close_row(-kMaxMagnitude, static_cast<Value>(literals.size()) - 1);
    }
  }

  void add_to_row(Affine term, Value coefficient) {
    row_constant_ += term.constant * coefficient;
    row_.emplace_back(term.column, term.sign * coefficient);
  }

  /// Adds up the cells of each column, and drops the sides that cannot fail.
  void close_row(Value lower, Value upper) {
    std::sort(row_.begin(), row_.end());
    Value least = row_constant_;
    Value most = row_constant_;
    for (auto cell = row_.begin(); cell != row_.end();) {
      Cell sum{cell->first, 0};
      for (; cell != row_.end() && cell->first == sum.first; ++cell) sum.second += cell->second;
      (sum.second < 0 ? least : most) += sum.second;
      if (sum.second != 0) rows_.items.push_back(sum);
    }
    rows_.close_row();
    const bool equality = lower == upper;
    model_.lower.push_back(lower > least || equality ? lower - row_constant_
                                                     : -LinearModel::kNoBound);
    model_.upper.push_back(upper < most || equality ? upper - row_constant_
                                                    : LinearModel::kNoBound);
    row_.clear();
    row_constant_ = 0;
  }

  const GridProblem& terms_;
  const StopFlag& stop_;
  size_t d_;
  LinearModel model_;
  std::map<std::vector<Literal>, Product> products_;
  size_t product_literals_ = 0;
  Ragged<Cell> rows_;
  std::vector<Cell> row_;
  Value row_constant_ = 0;
};

}  // namespace

std::optional<LinearModel> linearise(const Landscape& landscape, const StopFlag& stop) {
  const size_t reads =
      landscape.num_reads() + landscape.num_variables() * landscape.num_objectives();
  if (reads > std::min(kMaxReads, memory_limit() / kSolverBytesPerRead)) return std::nullopt;
  try {
    return Lineariser(landscape, stop).run();
  } catch (const TooLargeError&) {
    return std::nullopt;
  }
}

}  // namespace hammingball
