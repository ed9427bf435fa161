#pragma once

#include "engine/opf/problem.h"

namespace nodal {

/// Reads the optimum of the elastic problem. If it needed any slack, returns an infeasible solution that says how
/// much, where, and which limits are responsible.
std::optional<Solution> diagnoseInfeasibility(const OpfProblem& elastic, const OpfPoint& point);

/// The first cost or bid that an OPF cannot use, because it is not convex.
std::optional<Problem> findUnusableCurve(const Case& grid, const Network& network);

} // namespace nodal
