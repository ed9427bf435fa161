#include "engine/opf/shedding.h"

namespace nodal {

void makeLoadsSheddable(Case& grid, double price) {
    for (Load& load : grid.loads) {
        if (load.responsive || load.pMw <= 0) continue;
        load.responsive = true;
        load.minMw = 0;
        load.bid = CostCurve::polynomial({0, price});
    }
}

Solution solveWithShedding(const Case& grid, const OpfSettings& settings, const std::stop_token& stop) {
    Case yielding = grid;
    makeLoadsSheddable(yielding, grid.system.valueOfLostLoad);
    Solution solution = solveOpf(yielding, settings, stop);
    const BusRows rowOf(grid);
    for (std::size_t row = 0; row < solution.loads.size(); ++row) {
        const Load& load = grid.loads[row];
        if (!solution.loads[row].served || load.responsive == yielding.loads[row].responsive) continue;
        solution.objective += grid.system.valueOfLostLoad * solution.loads[row].pMw;
        const double shed = load.pMw * grid.system.loadScale - solution.loads[row].pMw;
        if (shed < 1e-3) continue;
        solution.shortfalls.push_back({load.bus, shed, 0});
        solution.buses[rowOf(load.bus)].lostMw += shed;
        solution.lostLoadMw += shed;
    }
    return solution;
}

} // namespace nodal
