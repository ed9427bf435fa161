#pragma once

#include "engine/studies/study.h"

namespace nodal {

/// How much more load the network takes before its voltages collapse, and where it is weak.
Study stabilityStudy();

// For the live view, of any solved state of the case. Both apply reactive limits.

void addIndicators(const Case& grid, Solution& solution, const std::stop_token& stop);
/// The load that can be added before collapse, in percent.
Figure loadMargin(const Case& grid, const Solution& solution, const std::stop_token& stop);

} // namespace nodal
