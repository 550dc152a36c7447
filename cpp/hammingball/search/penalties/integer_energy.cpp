#include "hammingball/search/penalties/integer_energy.hpp"

#include "hammingball/support/portable_math.hpp"

namespace hammingball {
namespace {

// Of a penalty for a typical coefficient, in units, either way. It only guards against overflow.
constexpr double kWidestRatio = 1e6;

/// The geometric mean, which one large coefficient hardly moves.
double typical_coefficient(Span<const IntegerModel::Entry> entries) {
  double logs = 0;
  for (const auto& entry : entries)
    logs += portable_log(static_cast<double>(std::abs(entry.coefficient)));
  return entries.empty() ? 1 : portable_exp(logs / static_cast<double>(entries.size()));
}

}  // namespace

IntegerEnergy::IntegerEnergy(const IntegerState& state)
    : state_(state),
      model_(state.model()),
      weights_(model_.num_objectives()),
      target_(model_.num_objectives()),
      prices_(model_.num_columns()) {
  for (size_t row = 0; row < model_.num_rows(); ++row) {
    typical_.push_back(typical_coefficient(model_.entries(row)));
    stiffness_.push_back(1 / typical_.back());
  }
}

void IntegerEnergy::set_weights(const std::vector<double>& weights) {
  weights_ = weights;
  steepness_ = 1;
  // Heights are measured from here, which keeps their differences precise.
  for (size_t i = 0; i < target_.size(); ++i) target_[i] = static_cast<double>(state_.sum(i));
  for (const Column column : model_.computed()) {
    prices_[column] = 0;
    for (const auto& [row, coefficient] : model_.uses(column)) {
      if (row >= weights_.size()) break;
      prices_[column] -= weights_[row] * static_cast<double>(coefficient);
    }
  }
}

void IntegerEnergy::set_target(const std::vector<double>& sums, double steepness) {
  target_ = sums;
  steepness_ = steepness;
}

void IntegerEnergy::adapt_penalties(double factor) {
  for (const auto row : state_.violated_rows())
    stiffness_[row] = std::min(stiffness_[row] * factor, kWidestRatio / level_ / typical_[row]);
  if (state_.feasible()) level_ /= factor;
  if (level_ > 0.5) return;
  for (size_t row = 0; row < stiffness_.size(); ++row)
    stiffness_[row] = std::max(stiffness_[row] * level_, 0.05 / typical_[row]);
  level_ = 1;
}

double IntegerEnergy::of_objectives() const {
  double energy = 0;
  for (size_t i = 0; i < weights_.size(); ++i) energy += of_objective(i, state_.sum(i));
  return energy;
}

double IntegerEnergy::estimate_rise(Column column, Value value) const {
  double rise = rise_in_rows(column, value - state_.value(column));
  for (const Column product : model_.products_of(column)) {
    rise +=
        rise_in_rows(product, state_.product_with(product, column, value) - state_.value(product));
  }
  return rise;
}

double IntegerEnergy::rise_in_rows(Column column, Value change) const {
  double rise = 0;
  for (const auto& [index, coefficient] : model_.uses(column)) {
    const Value before = state_.sum(index);
    const Value after = before + coefficient * change;
    if (index < weights_.size()) {
      rise += of_objective(index, after) - of_objective(index, before);
      continue;
    }
    const IntegerModel::Row& row = model_.row(index);
    const Value growth = row.excess(after) - row.excess(before);
    if (growth == 0) continue;
    const bool is_priced = row.supported != kNoColumn && prices_[row.supported] > 0 &&
                           !state_.is_frozen(row.supported);
    rise += static_cast<double>(growth) *
            (is_priced ? prices_[row.supported] / static_cast<double>(row.step) : penalty(index));
  }
  return rise;
}

}  // namespace hammingball
