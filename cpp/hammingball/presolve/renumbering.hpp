#pragma once

#include "hammingball/moves/cooccurrence_graph.hpp"
#include "hammingball/presolve/presolve.hpp"

namespace hammingball {

/// The same landscape with neighbours close together in memory: its variables in breadth-first
/// order, as Cuthill and McKee have them, and its terms by their first variable. Nothing if they
/// are close already, or if no order would make them so. It must have no constraints.
std::optional<Presolved> renumbered(const Landscape& landscape, const CooccurrenceGraph& graph,
                                    const StopFlag& stop);

}  // namespace hammingball
