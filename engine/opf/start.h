#pragma once

#include "engine/opf/problem.h"

namespace nodal {

/// Variables to start from when nothing is known: a dispatch that meets the demand, and voltages at which no
/// transformer or phase shifter drives a large current round a loop.
std::vector<double> coldStart(const OpfProblem& problem, const BlockPattern& pattern);

/// The point that an earlier solution stands for in this problem. Elements are matched by id, so the case may have
/// been edited. Empty if some bus has no earlier voltage.
std::optional<OpfPoint> pointOf(const OpfProblem& problem, const Solution& earlier);
/// The same, and empty too if it has no prices to start the multipliers from.
std::optional<OpfPoint> warmStart(const OpfProblem& problem, const Solution& earlier);

/// The steepest cost at a point; never 0. The solvers divide the objective by it.
double largestSlope(const OpfProblem& problem, const std::vector<double>& x);

} // namespace nodal
