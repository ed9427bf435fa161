#pragma once

#include "engine/numeric/block_lu.h"
#include "engine/opf/equations.h"

namespace nodal {

/// How the network at an optimum answers one more MW of load, if the reference bus alone supplies it and every bus
/// with reactive power to spare holds its voltage. This is the power flow's Jacobian.
///
/// Stationarity in the voltages says that a price is the sum of what that answer costs: the reference bus's price
/// for the MW and for the extra losses, and each binding limit's price for the part of it that the answer uses.
class LoadResponse {
public:
    enum class Use : std::uint8_t { AllLossFactors, OneBusAtATime };
    LoadResponse(const OpfProblem& problem, const BlockPattern& pattern, const OpfPoint& point,
                 std::span<const Equations::BranchTerms> terms, Use use);

    /// For each bus, the MW that the reference must supply for one more MW of load there.
    std::vector<double> deliveryFactors() const;
    /// The change of the voltage variables for one more per unit of load at a bus.
    std::vector<double> voltageChange(int bus) const;
    bool holdsVoltage(int bus) const { return held_[2 * bus + 1] != 0; }

private:
    using Lu = BlockLu<2, Symmetry::General>;
    void add(int rowBus, int columnBus, Lu::Block& block);

    const OpfProblem& problem_;
    bool transposed_;
    std::vector<char> held_; ///< For each bus: its angle, its magnitude.
    std::vector<double> referenceGradient_;
    Lu lu_;
    bool valid_ = false;
};

/// Fills in the energy, loss and congestion parts of each price.
void splitPrices(const OpfProblem& problem, const BlockPattern& pattern, const OpfPoint& point,
                 std::span<const Equations::BranchTerms> terms, Solution& solution);

} // namespace nodal
