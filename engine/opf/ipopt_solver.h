#pragma once

#include "engine/opf/equations.h"

#include <stop_token>

namespace nodal {

/// Solves from the variables `start`. Calls from several threads take turns, because MUMPS is not re-entrant.
SolverOutcome solveWithIpopt(const OpfProblem& problem, const std::vector<double>& start, const std::stop_token& stop);

} // namespace nodal
