#pragma once

#include "hammingball/integers/integer_model.hpp"
#include "hammingball/search/front/front_sampler.hpp"

namespace hammingball {

/// The computed columns of the objectives that are the largest of several operands. A maximum is
/// flat but for its largest operand, whereas one that is held at a value presses on all that exceed
/// it. Holding it is the epsilon-constraint method (Haimes, Lasdon and Wismer, 1971).
class Maxima {
 public:
  Maxima(Worker& worker, const IntegerModel& model, const FrontSampler& sampler);

  bool empty() const { return columns_.empty(); }
  const std::vector<Column>& columns() const { return columns_; }

  /// Where to hold them: at their values, but for one or two that get a little lower or higher.
  std::vector<Value> draw_near(std::vector<Value> values) const;

 private:
  Worker& worker_;
  const IntegerModel& model_;
  const FrontSampler& sampler_;
  std::vector<Column> columns_;
};

}  // namespace hammingball
