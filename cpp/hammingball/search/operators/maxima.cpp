#include "hammingball/search/operators/maxima.hpp"

namespace hammingball {

Maxima::Maxima(Worker& worker, const IntegerModel& model, const FrontSampler& sampler)
    : worker_(worker), model_(model), sampler_(sampler) {
  for (const Column column : model.computed()) {
    if (model.is_in_objective(column) && model.supports(column).size() > 1)
      columns_.push_back(column);
  }
}

std::vector<Value> Maxima::draw_near(std::vector<Value> values) const {
  Random& random = worker_.random();
  for (size_t turn = 1 + random.below(2); turn-- > 0;) {
    const size_t place = random.below(columns_.size());
    const Column column = columns_[place];
    const auto [objective, coefficient] = model_.uses(column)[0];
    const double extent = sampler_.extent(objective) * worker_.landscape().step(objective) *
                          model_.scale(objective) / static_cast<double>(std::abs(coefficient));
    const auto step = static_cast<Value>(
        random.log_uniform({1, 2 + worker_.parameters().walk_least_reach * extent}));
    const Value sign = static_cast<Value>(random.below(3)) - 1;
    values[place] =
        std::clamp(values[place] + sign * step, model_.lower(column), model_.upper(column));
  }
  return values;
}

}  // namespace hammingball
