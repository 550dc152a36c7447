#include "hammingball/integers/bit_code.hpp"

namespace hammingball {

BitCode::BitCode(std::shared_ptr<const IntegerModel> model,
                 const std::optional<Substitution>& to_original)
    : model_(std::move(model)) {
  for (Column column = 0; column < model_->num_columns(); ++column) {
    const bool has_bits = model_->factors(column).empty();
    for (Value rest = model_->upper(column) - model_->lower(column); has_bits && rest > 0;
         rest /= 2) {
      const auto bit = static_cast<Variable>(sources_.size());
      sources_.push_back(to_original ? Source{kFixed, to_original->at_zero[bit]}
                                     : Source{bit, false});
    }
    firsts_.push_back(sources_.size());
  }
  for (Variable variable = 0; to_original && variable < to_original->flips.size(); ++variable) {
    for (const Variable bit : to_original->flips[variable]) {
      if (bit < sources_.size()) sources_[bit].variable = variable;
    }
  }
}

Value BitCode::weight(Column column, size_t place) const {
  const Value power = Value{1} << place;
  const bool is_last = firsts_[column] + place + 1 == firsts_[column + 1];
  return is_last ? model_->upper(column) - model_->lower(column) - (power - 1) : power;
}

Value BitCode::read(Column column, const Bits& solution) const {
  Value value = model_->lower(column);
  for (size_t bit = firsts_[column]; bit < firsts_[column + 1]; ++bit) {
    const auto [variable, at_zero] = sources_[bit];
    if (at_zero != (variable != kFixed && solution[variable]))
      value += weight(column, bit - firsts_[column]);
  }
  return value;
}

void BitCode::write(Column column, Value value, Bits& solution) const {
  Value rest = value - model_->lower(column);
  for (size_t place = firsts_[column + 1] - firsts_[column]; place-- > 0;) {
    const bool is_set = rest >= Value{1} << place;
    rest -= is_set ? weight(column, place) : 0;
    const auto [variable, at_zero] = sources_[firsts_[column] + place];
    if (variable != kFixed) solution.set(variable, is_set != at_zero);
  }
}

void BitCode::read_decisions(const Bits& solution, IntegerState& state) const {
  for (const Column column : model_->decisions()) {
    const Value value = read(column, solution);
    if (value != state.value(column)) state.set(column, value);
  }
  state.count_ticks(num_bits());
}

void BitCode::encode(Span<const Value> columns, IntegerState& state, Bits& solution) const {
  for (const Column column : model_->decisions())
    state.set(column, std::clamp(columns[column], model_->lower(column), model_->upper(column)));
  state.settle_afresh();
  state.commit();
  write_all(state, solution);
}

void BitCode::write_all(const IntegerState& state, Bits& solution) const {
  for (Column column = 0; column < model_->num_columns(); ++column)
    write(column, state.value(column), solution);
}

}  // namespace hammingball
