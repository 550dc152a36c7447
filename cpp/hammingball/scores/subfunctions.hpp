#pragma once

#include "hammingball/scores/long_products.hpp"
#include "hammingball/scores/quadratic_terms.hpp"
#include "hammingball/scores/wide_tables.hpp"

namespace hammingball {

/// A landscape's subfunctions, sorted into the four kinds that have a score update of their own.
template <class Score>
struct Subfunctions {
  Subfunctions(const Landscape& landscape, const ConnectedMoves& connected, const StopFlag& stop)
      : moves(connected),
        num_objectives(landscape.num_objectives()),
        quadratic(landscape, stop),
        narrow(landscape, moves, stop),
        wide(landscape),
        products(landscape, stop) {
    if (!quadratic.empty() || wide.size() != 0 || products.size() != 0) {
      moves_with = MovesByVariable(moves, stop);
    }
    for (Variable variable = 0; variable < landscape.num_variables(); ++variable) {
      stop.check();
      list_near_blocks(variable);
    }
  }

  const ConnectedMoves& moves;
  size_t num_objectives;
  QuadraticTerms<Score> quadratic;
  NarrowTables<Score> narrow;
  WideTables wide;
  LongProducts<Score> products;
  MovesByVariable moves_with;  // Empty when all subfunctions are narrow tables.
  Ragged<Block> near_blocks;   // Per variable, its block and its quadratic and narrow partners'.

 private:
  void list_near_blocks(Variable variable) {
    auto& blocks = near_blocks.items;
    blocks.push_back(variable / kLanes);
    const auto add = [&](Variable other) {
      if (blocks.back() != other / kLanes) blocks.push_back(other / kLanes);
    };
    if (!quadratic.empty()) {
      for (const Variable other : quadratic.partners(variable)) add(other);
    }
    if (narrow.size() != 0) narrow.for_each_partner(variable, add);
    near_blocks.close_row_as_set();
  }
};

}  // namespace hammingball
