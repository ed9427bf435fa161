#pragma once

#include "engine/network/solution.h"

#include <stop_token>

namespace nodal {

struct PowerFlowSettings {
    Model model = Model::Ac;
    bool reactiveLimits = false; ///< A bus whose units reach their total limit gives up its voltage.
    bool flatStart = false;      ///< Ignore the start voltages in the case.
    bool diagnose = true;        ///< If it diverges, find where, and what share of the load still solves.
};

/// The case must be valid. Safe on several threads at once.
Solution solvePowerFlow(const Case& grid, const PowerFlowSettings& settings = {}, const std::stop_token& stop = {});

/// The case with a solution's outputs, demands and voltages as its schedule, so that its power flow is that solution.
Case scheduledAt(Case grid, const Solution& solution);

} // namespace nodal
