#pragma once

#include <memory>

#include "hammingball/subsolvers/subsolver.hpp"

namespace hammingball {

/// Settles the open boxes by the engine's own branch and bound, if the linear model has few rows.
std::unique_ptr<Subsolver> box_search_subsolver();

}  // namespace hammingball
