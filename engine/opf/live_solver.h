#pragma once

#include "engine/opf/equations.h"

#include <stop_token>

namespace nodal {

/// Whether the live solver can take the problem: its limits must all follow the network's graph.
inline bool suitsLiveSolver(const OpfProblem& problem) {
    return problem.linearLimits.empty() && problem.penalties.empty() && problem.caps.empty();
}

/// A primal-dual interior-point method that follows the structure of the network. It keeps no state, so any number
/// may run at once. A `start` with prices is a warm start; one with variables alone is cold.
SolverOutcome solveLive(const OpfProblem& problem, const BlockPattern& pattern, OpfPoint start,
                        const std::stop_token& stop);

} // namespace nodal
