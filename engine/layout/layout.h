#pragma once

#include "engine/model/case.h"

#include <stop_token>

namespace nodal {

bool isFullyDrawn(const Case& grid);

/// The case's diagram with a place for every bus. Buses that have one keep it, and the rest go below them.
/// The same case, seed and effort give the same drawing; twice the effort takes twice as long.
Diagram completedDiagram(const Case& grid, std::uint64_t seed = 1, int effort = 1, const std::stop_token& stop = {});

} // namespace nodal
