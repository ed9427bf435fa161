#pragma once

#include "engine/network/network.h"

namespace nodal {

/// What a power flow is given at each bus of a Network, in per unit.
struct Schedule {
    Schedule(const Case& grid, const Network& network);

    /// Fills in the outputs of units and DC lines, from what flows into the network at each bus.
    void recordOutputs(const Case& grid, const Network& network, const std::vector<Complex>& flows,
                       Solution& solution) const;

    std::vector<BusType> types;      ///< As they act: a pv bus with no running unit is pq.
    std::vector<Complex> injections; ///< Without the reactive output of sources that hold a voltage.
    std::vector<double> setpoints;   ///< Where a bus's sources differ, the last one's.
    std::vector<double> qMin;        ///< Of all the sources that hold the bus's voltage.
    std::vector<double> qMax;
};

} // namespace nodal
