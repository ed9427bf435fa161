#pragma once

#include "engine/network/network.h"
#include "engine/results/curves.h"

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace nodal {

/// A unit that the market commits.
struct Machine {
    static constexpr int chordCount = 4;

    std::size_t row = 0;
    double minMw = 0;
    double maxMw = 0;
    double leastCost = 0;                         ///< For an hour at its minimum.
    std::array<double, chordCount> chordPrices{}; ///< Equal steps from its minimum to its maximum.
    double reserveMw = 0;                         ///< The most of each kind.
    double rampMw = 0;                            ///< From one hour to the next.
    int slowIndex = -1;                           ///< Its place among the machines whose ramp can bind.

    double rangeMw() const { return maxMw - minMw; }
};

struct Outage {
    ElementRef element;
    std::size_t row = 0;
    double chance = 0;
};

/// Which of the switchable lines are open, with a bit for each.
using Topology = std::uint64_t;

/// What the day decides for one hour, apart from the topology. For each machine, 1 if it runs; then for each, 1 if it
/// may leave its minimum; then for each slow one, the share of its range that it uses. A relaxation has fractions.
using Stance = std::vector<double>;

/// The data of a day-ahead market, as its solvers need them. Hours count from 0.
struct ReserveMarket {
    /// Loads are fixed, DC lines carry their set flow, and units with nothing to sell make their set output. What was
    /// assumed goes to `notes`. The case must have an energised bus. Throws InputError.
    ReserveMarket(Case source, bool switching);

    std::size_t hours() const { return twins.size(); }
    std::size_t stanceSize() const { return 2 * machines.size() + slowCount; }
    std::size_t freeAt(std::size_t machine) const { return machines.size() + machine; }
    std::size_t shareAt(std::size_t machine) const { return 2 * machines.size() + machines[machine].slowIndex; }
    const Unit& unitOf(std::size_t machine) const { return grid.units[machines[machine].row]; }
    /// Whether its minimum times and its state before the day settle an hour: 1 on, 0 off.
    std::optional<bool> forced(std::size_t machine, std::size_t hour) const;

    /// The network alone, with the hour's loads, and with machines that do not run out of service.
    Case caseOf(std::size_t hour, Topology topology, const Stance* stance = nullptr) const;
    /// Turns such a case into the one after an outage, whose ratings are the emergency ones.
    static void lose(Case& state, const Outage& outage);
    /// What the machines must supply at each bus of `network`, in MW.
    std::vector<double> demandOf(std::size_t hour) const;
    std::vector<int> openBranches(Topology topology) const;

    Case grid;
    Network network; ///< DC, with every line closed. No topology changes its buses.
    std::vector<Machine> machines;
    std::vector<int> machineBuses; ///< In `network`.
    std::size_t slowCount = 0;
    std::vector<Outage> outages;
    std::vector<std::size_t> switchable; ///< Rows of branches.
    std::vector<Topology> topologies;    ///< Those that island nothing, beginning with all closed.
    std::vector<std::size_t> twins;      ///< For each hour, the first with the same loads.
    double shortagePrice = 0;            ///< What the DC model charges for an imbalance in the normal state.
    std::vector<std::string> notes;
};

/// One state of one hour. Each list follows a table of the case; those of reactive power and voltage are empty in DC.
struct Operation {
    std::vector<double> mw;
    std::vector<double> mvar;
    std::vector<Complex> shed; ///< At each bus, in MW and MVAr.
    std::vector<double> vm;
    std::vector<double> vaDeg;
};

/// An hour with its integers fixed.
struct HourSchedule {
    Stance stance;
    Topology topology = 0;
    Operation normal;
    std::vector<Operation> afterOutages;
    std::vector<double> outageWeights; ///< How much each outage shapes the answer.
    // For each machine.
    std::vector<double> upMw;
    std::vector<double> downMw;
    std::vector<double> upPrices;
    std::vector<double> downPrices;
    std::vector<double> prices;     ///< For each bus of the case.
    std::vector<double> linePrices; ///< For each branch.
    double energyCost = 0;
    double reserveCost = 0;
    double securityCost = 0;
    double unservedMwh = 0; ///< Expected.

    double cost() const { return energyCost + reserveCost + securityCost; }
};

/// A case whose power flow is an operation. `state` comes from `ReserveMarket::caseOf`.
Case operated(Case state, const Operation& operation);
/// Of the starts and stops in a day of stances.
double startupCostOf(const ReserveMarket& market, const std::vector<Stance>& stances);

} // namespace nodal
