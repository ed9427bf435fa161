#pragma once

#include "engine/network/solution.h"

namespace nodal {

/// Marginal costs beyond the case's own, from other objectives or from caps on them. Either may be empty.
struct Surcharges {
    std::vector<double> voltage;  ///< For each bus, in $/h for 1 pu.
    std::vector<double> reactive; ///< For each unit, in $/MVArh.
};

/// Checks an OPF answer against the case: power balance, limits, and the first-order conditions of optimality.
/// It reads only the case and the numbers that the user will see, and has its own circuit equations and derivatives,
/// so a mistake in the problem or in a solver cannot vouch for itself.
Verification verifyOptimum(const Case& grid, const Solution& solution, const Surcharges& extra = {});

} // namespace nodal
