#include "engine/studies/reserve/market.h"

#include "engine/model/editing.h"
#include "engine/model/text.h"
#include "engine/opf/opf.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace nodal {

namespace {

constexpr std::size_t mostTopologies = 64;
constexpr std::size_t mostHours = 168;

void fixWhatIsNotTraded(ReserveMarket& market) {
    Case& grid = market.grid;
    if (std::ranges::any_of(grid.loads, &Load::responsive))
        market.notes.emplace_back("Loads do not bid in this market, so each takes its full demand.");
    if (!grid.dcLines.empty()) market.notes.emplace_back("DC lines carry their set flow all day.");
    double loadMw = 0;
    for (Load& load : grid.loads) {
        load.responsive = false;
        loadMw += std::abs(load.pMw) * grid.system.loadScale;
    }
    for (DcLine& line : grid.dcLines) {
        line.pMinMw = line.pMaxMw = line.pMw;
        line.cost = {};
    }
    for (Unit& unit : grid.units) {
        unit.reactiveCost = {};
        if (unit.pMaxMw <= 0) {
            unit.pMinMw = unit.pMaxMw = unit.pMw =
                std::clamp(unit.pMw, std::min(unit.pMinMw, unit.pMaxMw), unit.pMaxMw);
            unit.cost = {};
            continue;
        }
        unit.pMinMw = std::max(unit.pMinMw, 0.0);
        if (unit.pMaxMw == unlimited)
            unit.pMaxMw = unit.pMinMw + 2 * loadMw * std::ranges::max(grid.profile.curve()) + 1;
    }
}

void addMachines(ReserveMarket& market) {
    double dearest = 0;
    for (const auto& [row, bus] : market.network.units) {
        const Unit& unit = market.grid.units[row];
        if (unit.pMaxMw <= 0) continue;
        Machine machine{row, unit.pMinMw, unit.pMaxMw, unit.cost.value(unit.pMinMw)};
        const double step = machine.rangeMw() / Machine::chordCount;
        for (int k = 0; k < Machine::chordCount && step > 0; ++k)
            machine.chordPrices[k] =
                (unit.cost.value(unit.pMinMw + (k + 1) * step) - unit.cost.value(unit.pMinMw + k * step)) / step;
        machine.reserveMw = std::min(10 * unit.rampMwPerMin, machine.rangeMw());
        machine.rampMw = 60 * unit.rampMwPerMin;
        if (machine.rampMw < machine.rangeMw()) machine.slowIndex = static_cast<int>(market.slowCount++);
        dearest = std::max(dearest, machine.chordPrices.back());
        market.machines.push_back(machine);
        market.machineBuses.push_back(bus);
    }
    market.shortagePrice = std::max({2 * market.grid.system.valueOfLostLoad, 20 * dearest, 100.0});
}

bool islandsNothing(const ReserveMarket& market, const Case& state) {
    const Network network = buildNetwork(state, Model::Dc);
    return network.buses.size() == market.network.buses.size() &&
           network.references.size() == market.network.references.size();
}

void chooseOutages(ReserveMarket& market, const Solution& peak) {
    std::vector<Outage> all;
    std::vector<double> risks;
    for (const Network::Link& link : market.network.branches) {
        const Branch& branch = market.grid.branches[link.row];
        if (branch.outageChance == 0) continue;
        all.push_back({refTo(branch.id), link.row, branch.outageChance});
        risks.push_back(branch.outageChance * (peak.solved() ? peak.branches[link.row].flow : 0));
    }
    for (const Machine& machine : market.machines) {
        const Unit& unit = market.grid.units[machine.row];
        if (unit.outageChance == 0) continue;
        all.push_back({refTo(unit.id), machine.row, unit.outageChance});
        risks.push_back(unit.outageChance *
                        (peak.solved() ? peak.units[machine.row].pMw + 0.1 * unit.pMaxMw : unit.pMaxMw));
    }
    for (const std::size_t i :
         largest(all.size(), market.grid.reserve.mostOutages, [&](std::size_t k) { return risks[k]; }))
        market.outages.push_back(all[i]);
    if (market.outages.size() < all.size())
        market.notes.push_back(fmt::format("Of {} outages, the {} with the most power at risk are studied.", all.size(),
                                           market.outages.size()));
}

/// Those that save most when opened alone at the peak. Only a line with a price difference across it can, and one that
/// carries power towards a cheaper bus may still do so beside another.
void chooseSwitchable(ReserveMarket& market, const Case& atPeak, const Solution& peak) {
    const auto& links = market.network.branches;
    for (const Network::Link& link : links)
        if (market.grid.branches[link.row].switchable) market.switchable.push_back(link.row);
    if (market.switchable.size() >= 64) throw InputError("at most 63 lines can be switchable");
    if (!market.switchable.empty()) return;
    const auto loss = [&](std::size_t k) {
        const auto priceAt = [&](int bus) { return peak.buses[market.network.buses[bus].row].lmp; };
        return peak.solved() ? peak.branches[links[k].row].pFromMw * (priceAt(links[k].from) - priceAt(links[k].to))
                             : 0;
    };
    std::vector<double> promise(links.size());
    for (const std::size_t k : largest(links.size(), 30, [&](std::size_t i) { return std::abs(loss(i)); })) {
        Case opened = atPeak;
        opened.branches[links[k].row].inService = false;
        if (std::abs(loss(k)) < 0.1 || !islandsNothing(market, opened)) continue;
        const Solution without = solveOpf(opened, {Model::Dc, Solver::Live, nullptr, false, {}});
        const double saving = without.solved() ? peak.objective - without.objective : 0;
        promise[k] = saving > 0.01 ? 1 + saving : std::max(loss(k), 0.0) / (1 + std::abs(loss(k)));
    }
    std::vector<std::string> names;
    for (const std::size_t k : largest(links.size(), 3, [&](std::size_t i) { return promise[i]; })) {
        if (promise[k] == 0) continue;
        market.switchable.push_back(links[k].row);
        names.push_back(labelAt(market.grid, Kind::Branch, links[k].row));
    }
    market.notes.push_back(
        names.empty()
            ? "No line is marked switchable, and at the peak none promises a saving, so none is switched."
            : fmt::format("No line is marked switchable, so the market may switch {}, the most promising at the peak.",
                          listed(names)));
}

/// All with one line open, then all with two, for as long as a whole such layer fits.
void listTopologies(ReserveMarket& market) {
    market.topologies = {0};
    for (std::size_t first = 0, open = 0; first < market.topologies.size(); ++open) {
        std::vector<Topology> layer;
        for (std::size_t i = first; i < market.topologies.size() && layer.size() <= mostTopologies; ++i)
            for (auto line = static_cast<std::size_t>(std::bit_width(market.topologies[i]));
                 line < market.switchable.size(); ++line)
                if (const Topology next = market.topologies[i] | (Topology{1} << line);
                    islandsNothing(market, market.caseOf(0, next)))
                    layer.push_back(next);
        first = market.topologies.size();
        if (first + layer.size() > mostTopologies) {
            market.notes.push_back(
                fmt::format("With {} switchable lines, at most {} may be open at once; the bound is for that rule.",
                            market.switchable.size(), open));
            return;
        }
        market.topologies.insert(market.topologies.end(), layer.begin(), layer.end());
    }
}

} // namespace

ReserveMarket::ReserveMarket(Case source, bool switching) : grid(std::move(source)) {
    const std::size_t count = grid.profile.hours();
    if (count > mostHours)
        throw InputError(
            fmt::format("the load profile has {} hours; the reserve market commits at most {}", count, mostHours));
    if (grid.profile == LoadProfile())
        notes.emplace_back("The case has no load profile of its own, so a typical day that peaks at its load is used.");
    grid.scenarios.clear();
    fixWhatIsNotTraded(*this);
    network = buildNetwork(grid, Model::Dc);
    addMachines(*this);
    std::vector<std::vector<Load>> loads;
    std::size_t peakHour = 0;
    for (std::size_t hour = 0; hour < count; ++hour) {
        loads.push_back(caseOf(hour, 0).loads);
        twins.push_back(std::ranges::find(loads, loads.back()) - loads.begin());
        if (grid.profile.curve()[hour] > grid.profile.curve()[peakHour]) peakHour = hour;
    }
    Case relaxed = caseOf(peakHour, 0);
    for (const Machine& machine : machines) relaxed.units[machine.row].pMinMw = 0;
    const Solution peak = solveOpf(relaxed, {Model::Dc, Solver::Live, nullptr, false, {}});
    chooseOutages(*this, peak);
    if (switching) chooseSwitchable(*this, relaxed, peak);
    listTopologies(*this);
}

std::optional<bool> ReserveMarket::forced(std::size_t machine, std::size_t hour) const {
    const Unit& unit = unitOf(machine);
    const bool wasOn = unit.hoursBefore > 0;
    return static_cast<int>(hour) + std::abs(unit.hoursBefore) < (wasOn ? unit.minUpHours : unit.minDownHours)
               ? std::optional(wasOn)
               : std::nullopt;
}

Case ReserveMarket::caseOf(std::size_t hour, Topology topology, const Stance* stance) const {
    Case state = networkOf(grid);
    state.transient = grid.transient;
    setLoadsForHour(state, grid, hour);
    for (std::size_t line = 0; line < switchable.size(); ++line)
        state.branches[switchable[line]].inService = ((topology >> line) & 1U) == 0;
    for (std::size_t i = 0; stance != nullptr && i < machines.size(); ++i)
        state.units[machines[i].row].inService = (*stance)[i] > 0.5;
    return state;
}

void ReserveMarket::lose(Case& state, const Outage& outage) {
    (outage.element.kind == Kind::Unit ? state.units[outage.row].inService : state.branches[outage.row].inService) =
        false;
    for (Branch& branch : state.branches) {
        branch.rating = branch.ratingAfterOutage();
        branch.angleMinDeg = -unlimited;
        branch.angleMaxDeg = unlimited;
    }
}

std::vector<double> ReserveMarket::demandOf(std::size_t hour) const {
    std::vector<double> mw(network.buses.size());
    for (std::size_t bus = 0; bus < mw.size(); ++bus) mw[bus] = network.buses[bus].shunt.real() * network.baseMva;
    for (const auto& [row, bus] : network.loads)
        mw[bus] += grid.loads[row].pMw * grid.system.loadScale * grid.profile.curve(grid.loads[row].bus)[hour];
    for (const auto& [row, bus] : network.units) mw[bus] -= std::min(grid.units[row].pMaxMw, 0.0);
    for (const auto& [row, from, to] : network.dcLines) {
        const DcLine& line = grid.dcLines[row];
        mw[from] += line.pMw;
        mw[to] -= line.pMw * (1 - line.lossShare) - line.lossMw;
    }
    return mw;
}

std::vector<int> ReserveMarket::openBranches(Topology topology) const {
    std::vector<int> ids;
    for (std::size_t line = 0; line < switchable.size(); ++line)
        if (((topology >> line) & 1U) != 0) ids.push_back(number(grid.branches[switchable[line]].id));
    return ids;
}

Case operated(Case state, const Operation& operation) {
    const BusRows rowOf(state);
    const bool ac = !operation.vm.empty();
    for (std::size_t row = 0; row < state.units.size(); ++row) {
        Unit& unit = state.units[row];
        unit.pMw = operation.mw[row];
        if (!ac) continue;
        unit.qMvar = operation.mvar[row];
        unit.voltageSetpoint = operation.vm[rowOf(unit.bus)];
    }
    for (std::size_t row = 0; ac && row < state.dcLines.size(); ++row) {
        state.dcLines[row].fromVoltage = operation.vm[rowOf(state.dcLines[row].from)];
        state.dcLines[row].toVoltage = operation.vm[rowOf(state.dcLines[row].to)];
    }
    for (Load& load : state.loads) {
        load.pMw *= state.system.loadScale;
        load.qMvar *= state.system.loadScale;
    }
    state.system.loadScale = 1;
    int id = nextId(state, Kind::Load);
    for (std::size_t row = 0; row < state.buses.size(); ++row) {
        if (ac) {
            state.buses[row].startVm = operation.vm[row];
            state.buses[row].startVaDeg = operation.vaDeg[row];
        }
        if (!operation.shed.empty() && operation.shed[row] != 0.0)
            state.loads.push_back({LoadId{id++},
                                   "shed",
                                   state.buses[row].id,
                                   true,
                                   -operation.shed[row].real(),
                                   -operation.shed[row].imag(),
                                   false,
                                   0,
                                   {}});
    }
    return state;
}

double startupCostOf(const ReserveMarket& market, const std::vector<Stance>& stances) {
    double sum = 0;
    for (std::size_t i = 0; i < market.machines.size(); ++i) {
        const Unit& unit = market.unitOf(i);
        bool on = unit.hoursBefore > 0;
        for (const Stance& stance : stances)
            if (const bool was = std::exchange(on, stance[i] > 0.5); on != was)
                sum += on ? unit.startupCost : unit.shutdownCost;
    }
    return sum;
}

} // namespace nodal
