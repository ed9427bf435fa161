#include "engine/studies/expansion/defaults.h"

#include "engine/model/candidates.h"
#include "engine/model/text.h"
#include "engine/network/power_flow.h"
#include "engine/opf/opf.h"
#include "engine/results/curves.h"

#include <fmt/format.h>

namespace nodal {

namespace {

constexpr std::size_t mostDefaults = 50;

void doubleTheBusiest(Case& grid) {
    Solution flows = solveOpf(grid, {Model::Dc, Solver::Live, nullptr, false, {}});
    if (!flows.solved()) flows = solvePowerFlow(grid, {Model::Dc});
    const auto loading = [&](std::size_t row) {
        const Branch& branch = grid.branches[row];
        if (!branch.inService || branch.rating == unlimited) return -1.0;
        return flows.solved() ? flows.branches[row].flow / branch.rating : 0;
    };
    for (const std::size_t row : largest(grid.branches.size(), mostDefaults, loading))
        if (loading(row) >= 0) addDoubling(grid, grid.branches[row].id);
}

} // namespace

std::vector<std::string> addExpansionDefaults(Case& grid) {
    std::vector<std::string> assumed;
    if (grid.candidates.empty()) {
        doubleTheBusiest(grid);
        assumed.push_back(grid.candidates.empty()
                              ? "The case has no candidates, and no rated branch to double. Without ratings nothing is "
                                "congested, so nothing is worth building."
                              : fmt::format("The case has no candidates, so {} may be doubled, at typical costs.",
                                            counted(grid.candidates.size(), "rated branch", "rated branches")));
    }
    if (grid.patterns.empty()) {
        grid.patterns = {{PatternId{1}, "Peak", true, 2920, 1, 1, 1, {}},
                         {PatternId{2}, "Off-peak", true, 5840, 0.75, 1, 1, {}}};
        assumed.emplace_back(
            "The case has no bidding patterns, so its load lasts a third of each year, and 75% of it the rest.");
    }
    if (grid.growth.empty()) {
        grid.growth = {{GrowthId{1}, {}, true, 2, 0, 2, 1}};
        assumed.emplace_back("The case has no growth, so demand grows by 2% a year.");
    }
    return assumed;
}

} // namespace nodal
