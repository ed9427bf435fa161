#pragma once

#include "engine/model/case.h"

namespace nodal {

// Each adds a candidate with a typical cost: 1000 $ for each MW and mile of a line, its length judged from its
// reactance; 8000 $ for each MW of a transformer or shifter.
ElementRef addDoubling(Case& grid, BranchId branch);
ElementRef addShifter(Case& grid, BranchId branch);
/// It is like the lines at its ends, with its length in proportion to the diagram.
ElementRef addCorridor(Case& grid, BusId from, BusId to);

} // namespace nodal
