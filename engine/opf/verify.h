#pragma once

#include "engine/network/solution.h"

namespace nodal {

/// Checks an OPF answer against the case: power balance, limits, and the first-order conditions of optimality.
/// It reads only the case and the numbers that the user will see, and has its own circuit equations and derivatives,
/// so a mistake in the problem or in a solver cannot vouch for itself.
Verification verifyOptimum(const Case& grid, const Solution& solution);

} // namespace nodal
