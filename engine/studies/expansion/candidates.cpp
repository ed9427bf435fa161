#include "engine/studies/expansion/candidates.h"

#include "engine/model/editing.h"
#include "engine/model/text.h"
#include "engine/network/power_flow.h"
#include "engine/opf/opf.h"
#include "engine/results/curves.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace nodal {

namespace {

constexpr std::size_t mostDefaults = 50;
constexpr double dollarsPerMwMile = 1000;
constexpr double dollarsPerMw = 8000;
constexpr double ohmsPerMile = 0.8;

ElementRef add(Case& grid, Candidate candidate) {
    const double givenKv = grid.buses[*findRow(grid, refTo(candidate.from))].baseKv;
    const double kv = givenKv > 1 ? givenKv : 138;
    const double miles = std::clamp(std::round(candidate.x * kv * kv / grid.system.baseMva / ohmsPerMile), 1.0, 500.0);
    candidate.cost = (candidate.rating < unlimited ? candidate.rating : grid.system.baseMva) *
                     (candidate.type == CandidateType::Line ? dollarsPerMwMile * miles : dollarsPerMw);
    candidate.cost = std::min(candidate.cost, 1e12);
    candidate.id = CandidateId{nextId(grid, Kind::Candidate)};
    grid.candidates.push_back(candidate);
    return refTo(candidate.id);
}

Candidate copyOfBranch(const Case& grid, BranchId id) {
    const Branch& branch = grid.branches[*findRow(grid, refTo(id))];
    Candidate candidate;
    candidate.from = branch.from;
    candidate.to = branch.to;
    candidate.type = branch.isTransformer() ? CandidateType::Transformer : CandidateType::Line;
    candidate.branch = number(id);
    candidate.x = std::max(std::abs(branch.x * branch.tap), 1e-5);
    candidate.rating = branch.rating;
    return candidate;
}

double drawnLength(const Case& grid, BusId from, BusId to) {
    const auto& shapes = grid.diagram.buses;
    if (!shapes.contains(from) || !shapes.contains(to)) return 1;
    return std::max(std::hypot(shapes.at(from).centre.x - shapes.at(to).centre.x,
                               shapes.at(from).centre.y - shapes.at(to).centre.y),
                    1.0);
}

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

ElementRef addDoubling(Case& grid, BranchId branch) { return add(grid, copyOfBranch(grid, branch)); }

ElementRef addShifter(Case& grid, BranchId branch) {
    Candidate candidate = copyOfBranch(grid, branch);
    candidate.type = CandidateType::Shifter;
    return add(grid, candidate);
}

ElementRef addCorridor(Case& grid, BusId from, BusId to) {
    Candidate candidate;
    candidate.from = from;
    candidate.to = to;
    double reactance = 0;
    double length = 0;
    double rating = 0;
    for (const Branch& branch : grid.branches) {
        if (branch.isTransformer() ||
            (branch.from != from && branch.to != from && branch.from != to && branch.to != to))
            continue;
        reactance += std::abs(branch.x);
        length += drawnLength(grid, branch.from, branch.to);
        rating = std::max(rating, branch.rating < unlimited ? branch.rating : 0);
    }
    if (reactance > 0)
        candidate.x = std::max(std::round(1e4 * reactance / length * drawnLength(grid, from, to)), 1.0) / 1e4;
    if (rating > 0) candidate.rating = rating;
    return add(grid, candidate);
}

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
