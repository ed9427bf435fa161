#include "engine/opf/secure.h"

#include "engine/model/text.h"
#include "engine/network/shift_factors.h"
#include "engine/numeric/stopwatch.h"

#include <fmt/format.h>

#include <algorithm>

// Of all pairs of a monitored branch and an outage, few bind. So solve, add for each overloaded branch the limit for
// its worst outage, and solve again until no pair is violated.
namespace nodal {
namespace {

struct Screening {
    std::vector<SecurityLimit> violated;
    std::vector<ElementRef> splitting;
};

Screening screen(const Case& grid, const Network& network, ShiftFactors& factors, const Solution& solution,
                 const std::stop_token& stop) {
    const std::size_t count = network.branches.size();
    std::vector<double> flows(count);
    std::vector<double> worst(count); // The flow to beat: at first the rating, with the solver's tolerance.
    for (std::size_t k = 0; k < count; ++k) {
        flows[k] = solution.branches[network.branches[k].row].pFromMw;
        worst[k] = grid.branches[network.branches[k].row].ratingAfterOutage() + 1e-5 * network.baseMva;
    }
    Screening screening;
    std::map<std::size_t, SecurityLimit> found;
    for (std::size_t lost = 0; lost < count && !stop.stop_requested(); ++lost) {
        const std::vector<double> shares = factors.ofOutage(static_cast<int>(lost));
        if (shares.empty()) screening.splitting.push_back(refTo(grid.branches[network.branches[lost].row].id));
        for (std::size_t k = 0; k < shares.size(); ++k) {
            const double after = std::abs(flows[k] + shares[k] * flows[lost]);
            if (k == lost || after <= worst[k]) continue;
            worst[k] = after;
            found[k] = {network.branches[k].row, network.branches[lost].row, shares[k], 0};
        }
    }
    for (const auto& [branch, limit] : found) screening.violated.push_back(limit);
    return screening;
}

Problem splittingWarning(const Case& grid, const std::vector<ElementRef>& branches) {
    std::vector<std::string> labels;
    labels.reserve(branches.size());
    for (const ElementRef branch : branches)
        labels.push_back(labelAt(grid, Kind::Branch, findRow(grid, branch).value_or(0)));
    return {Severity::Warning,
            fmt::format("Not secured against the loss of {} {}, which would split the network.",
                        labels.size() == 1 ? "line" : "lines", listed(labels)),
            branches};
}

} // namespace

Solution solveSecureDcOpf(const Case& grid, Solver solver, const std::stop_token& stop) {
    const Stopwatch watch;
    OpfSettings settings;
    settings.model = Model::Dc;
    settings.solver = solver;
    Solution solution = solveOpf(grid, settings, stop);
    if (!solution.solved()) return solution;
    const double insecureObjective = solution.objective;
    const Network network = buildNetwork(grid, Model::Dc);
    ShiftFactors factors(network);
    if (!factors.valid())
        solution.fail(Status::NotConverged,
                      "Outages cannot be studied: reactances of opposite sign cancel in the DC network.");
    while (solution.solved()) {
        const Screening screening = screen(grid, network, factors, solution, stop);
        if (stop.stop_requested()) {
            solution.fail(Status::Cancelled, "Cancelled.");
        } else if (screening.violated.empty()) {
            if (!screening.splitting.empty()) solution.problems.push_back(splittingWarning(grid, screening.splitting));
            solution.insecureObjective = insecureObjective;
            break;
        } else {
            settings.security.insert(settings.security.end(), screening.violated.begin(), screening.violated.end());
            solution = solveOpf(grid, settings, stop);
        }
    }
    if (solution.status == Status::Infeasible)
        solution.problems.front().text = solution.message =
            "No dispatch is safe against every line outage. " + solution.message;
    solution.seconds = watch.seconds();
    return solution;
}

} // namespace nodal
