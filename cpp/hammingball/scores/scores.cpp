#include "hammingball/scores/scores.hpp"

#include "hammingball/scores/dispatch.hpp"
#include "hammingball/support/instruction_set.hpp"

namespace hammingball {

ScoreWidths::ScoreWidths(const Landscape& landscape, const StopFlag& stop) {
  // A flip changes an objective by at most the sum of the ranges of the subfunctions that read it.
  const GridProblem& terms = landscape.terms();
  const size_t d = landscape.num_objectives();
  require_memory(8.0 * static_cast<double>(landscape.num_variables() * d), "the scores");
  auto bounds = zeroed<Value>(landscape.num_variables(), stop);
  for_each_table(terms, [&](Span<const Variable> scope, const Value* table) {
    stop.check();
    Value range = 0;
    for (size_t i = 0; i < d; ++i) {
      Value least = table[i];
      Value most = table[i];
      for (size_t entry = i; entry < d << scope.size(); entry += d) {
        least = std::min(least, table[entry]);
        most = std::max(most, table[entry]);
      }
      range = std::max(range, most - least);
    }
    for (const Variable variable : scope) bounds[variable] += range;
  });
  const Value* coefficient = terms.coefficients.data();
  for (size_t product = 0; product < terms.products.size(); ++product) {
    stop.check();
    Value range = 0;
    for (size_t i = 0; i < d; ++i) range = std::max(range, std::abs(*coefficient++));
    for (const Literal literal : terms.products[product]) bounds[variable_of(literal)] += range;
  }
  largest_flip_ = *std::max_element(bounds.begin(), bounds.end());
}

size_t ScoreWidths::bytes(size_t radius) const {
  // Midway through an update, a score of several variables can be off by twice each of theirs.
  const Wide bound = Wide{largest_flip_} * (radius == 1 ? 2 : 4 * radius);
  if (bound <= std::numeric_limits<std::int16_t>::max()) return 2;
  return bound <= std::numeric_limits<std::int32_t>::max() ? 4 : 8;
}

std::unique_ptr<ScorePlan> make_score_plan(const Landscape& landscape, const ConnectedMoves& moves,
                                           size_t score_bytes, const StopFlag& stop) {
  if (score_bytes == 2) return make_typed_plan<std::int16_t>(landscape, moves, use_vectors(), stop);
  if (score_bytes == 4) return make_typed_plan<std::int32_t>(landscape, moves, use_vectors(), stop);
  return make_typed_plan<std::int64_t>(landscape, moves, use_vectors(), stop);
}

}  // namespace hammingball
