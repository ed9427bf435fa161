#pragma once

#include "engine/opf/problem.h"

namespace nodal {

/// A solver's point in the user's units. An interior point leaves a trace of a price on every limit; limits that do
/// not bind get exactly none. The status is left for the check to decide.
Solution recordOptimum(const OpfProblem& problem, const OpfPoint& point);

/// Where no unit is marginal, as with no load or exactly at a step of the offers, any price within the step is optimal.
/// This lifts each such island's prices to the top of the step: the cost of one more MW. Empty if there is none.
std::optional<OpfPoint> withPricesOfTheNextMw(const OpfProblem& problem, const OpfPoint& point);

} // namespace nodal
