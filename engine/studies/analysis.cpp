#include "engine/studies/analysis.h"

#include "engine/network/power_flow.h"
#include "engine/opf/secure.h"

#include <algorithm>

namespace nodal {

Solution analyse(const Case& grid, Analysis analysis, const Solution* warmStart, const std::stop_token& stop) {
    if (analysis == Analysis::PowerFlow) return solvePowerFlow(grid, {}, stop);
    if (analysis == Analysis::SecureDcOpf) return solveSecureDcOpf(grid, Solver::Auto, stop);
    OpfSettings settings;
    settings.model = analysis == Analysis::AcOpf ? Model::Ac : Model::Dc;
    settings.warmStart = warmStart;
    return solveOpf(grid, settings, stop);
}

StudyOption analysisOption() {
    return {"method",
            "Method",
            "How each state is solved.",
            StudyOption::Type::Choice,
            {{"ac", "AC OPF"}, {"dc", "DC OPF"}, {"secure-dc", "Secure DC OPF"}, {"pf", "Power flow"}}};
}

Analysis analysisOf(const StudyRequest& request) {
    const auto choices = analysisOption().choices;
    const auto chosen = std::ranges::find(choices, request.option("method"), &StudyOption::Choice::key);
    return chosen == choices.end() ? Analysis::AcOpf : static_cast<Analysis>(chosen - choices.begin());
}

Range rangeOf(const Solution& solution, double BusState::* quantity) {
    Range range;
    for (const BusState& bus : solution.buses)
        if (bus.energised) range = {std::min(range.low, bus.*quantity), std::max(range.high, bus.*quantity)};
    return range;
}

} // namespace nodal
