#pragma once

#include "engine/results/result.h"

namespace nodal {

/// What differs between a pinned state and the present one: inputs, totals, and each element's results.
/// Elements are matched by id. Both must be solved.
Result compareStates(const Case& pinnedCase, const Solution& pinned, const Case& grid, const Solution& solution);

} // namespace nodal
