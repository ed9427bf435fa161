#include "engine/model/candidates.h"

#include "engine/model/editing.h"

#include <algorithm>
#include <cmath>

namespace nodal {

namespace {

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

} // namespace

ElementRef addDoubling(Case& grid, BranchId branch) {
    const ElementRef added = add(grid, copyOfBranch(grid, branch));
    // One more circuit costs what the first one does.
    grid.candidates.back().cost = std::ranges::find_if(grid.candidates, [&](const Candidate& each) {
                                      return each.branch == number(branch) && each.type != CandidateType::Shifter;
                                  })->cost;
    return added;
}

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

} // namespace nodal
