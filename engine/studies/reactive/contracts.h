#pragma once

#include "engine/network/solution.h"

#include <stop_token>

// A contract is part of its seller's set output and of its buyer's load, and not an addition to them.
namespace nodal {

/// Why a contract cannot be met, as a sentence; empty if all can.
std::string objectionToContracts(const Case& grid);

/// The case as the operator sees it: units that are not its own make their set outputs, and cost it nothing.
Case operatorsCase(Case grid);

/// Adds a contract that can be met if the case allows any, making a unit independent if none is. Throws InputError.
ElementRef addContract(Case& grid);

struct ContractCharge {
    std::size_t row = 0;
    double mvar = 0; ///< At the power factor of the buyer's bus.
    double price = 0;
    /// For each unit: the mean of the changes in its reactive output when the contract comes first and last, plus a
    /// part by MW of what all contracts together change beyond that. NaN if a power flow for it has no solution.
    std::vector<double> sharesMvar;
    double allocatedCharge = 0; ///< The shares, each at its source's price.
};

/// For each contract in service, at a priced AC solution.
std::vector<ContractCharge> chargeContracts(const Case& grid, const Solution& solution,
                                            const std::stop_token& stop = {});

} // namespace nodal
