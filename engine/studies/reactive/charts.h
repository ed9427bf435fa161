#pragma once

#include "engine/studies/reactive/contracts.h"
#include "engine/studies/reactive/lexicographic.h"

namespace nodal {

/// A row of the payoff table.
struct Payoff {
    std::string name;
    Lexicographic::Found found;
    double marginPu = gap;
    double estimatePu = gap;
};

std::vector<Chart> reactiveCharts(const Lexicographic& run, const std::vector<Payoff>& payoffs,
                                  const std::vector<ContractCharge>& charges);

} // namespace nodal
