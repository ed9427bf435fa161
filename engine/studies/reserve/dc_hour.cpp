#include "engine/studies/reserve/dc_hour.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace nodal {

namespace {

double positiveSum(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0,
                           [](double sum, double value) { return sum + std::max(value, 0.0); });
}

} // namespace

DcHour::DcHour(LinearProgram& program, const ReserveMarket& market, Topology topology)
    : program_(program), market_(market), topology_(topology),
      network_(buildNetwork(market.caseOf(0, topology), Model::Dc)), factors_(network_), demand_(market.demandOf(0)),
      stance_(market.stanceSize()) {
    for (std::size_t i = 0; i < market.machines.size(); ++i) addMachine(i);
    normal_.price = market.shortagePrice;
    addNetwork(normal_, nullptr);
    for (const Outage& outage : market.outages) {
        State& state = states_.emplace_back();
        if (outage.element.kind == Kind::Unit) {
            state.machine = static_cast<int>(std::ranges::find(market.machines, outage.row, &Machine::row) -
                                             market.machines.begin());
            state.summaryShed = program.addVariable(0, unlimited, outage.chance * market.grid.system.valueOfLostLoad);
            LinearProgram::Terms terms{{state.summaryShed, 1}, {normal_.outputs[state.machine], -1}};
            for (int i = 0; i < std::ssize(up_); ++i)
                if (i != state.machine) terms.emplace_back(up_[i], 1);
            state.summaryRow = program.addRow(terms, 0, unlimited);
        } else if (const auto link = std::ranges::find(network_.branches, outage.row, &Network::Link::row);
                   link != network_.branches.end()) {
            state.link = static_cast<int>(link - network_.branches.begin());
            if (factors_.valid()) state.shares = factors_.ofOutage(state.link);
        }
        const bool splits = state.link >= 0
                                ? state.shares.empty()
                                : state.machine >= 0 && (network_.references.size() > 1 || !factors_.valid());
        if (splits) detail(states_.size() - 1);
    }
}

void DcHour::addMachine(std::size_t index) {
    const Machine& machine = market_.machines[index];
    const int on = stance_[index] = program_.addVariable(0, 1, machine.leastCost);
    const int free = stance_[market_.freeAt(index)] = program_.addVariable(0, 1);
    const int output = normal_.outputs.emplace_back(program_.addVariable(0, unlimited));
    const int up = up_.emplace_back(program_.addVariable(0, unlimited, market_.unitOf(index).upReservePrice));
    const int down =
        down_.emplace_back(program_.addVariable(0, machine.reserveMw, market_.unitOf(index).downReservePrice));
    LinearProgram::Terms parts{{output, -1}, {on, machine.minMw}};
    for (std::size_t k = 0; int& chord : chords_.emplace_back()) {
        chord = program_.addVariable(0, unlimited, machine.chordPrices[k++]);
        program_.addRow({{chord, 1}, {free, -machine.rangeMw() / Machine::chordCount}}, -unlimited, 0);
        parts.emplace_back(chord, 1);
    }
    program_.addRow(parts, 0, 0);
    program_.addRow({{output, 1}, {up, 1}, {on, -machine.maxMw}}, -unlimited, 0);
    program_.addRow({{output, 1}, {down, -1}, {on, -machine.minMw}}, 0, unlimited);
    program_.addRow({{up, 1}, {on, -machine.reserveMw}}, -unlimited, 0);
    program_.addRow({{free, 1}, {on, -1}}, -unlimited, 0);
    if (machine.slowIndex < 0) return;
    const int share = stance_[market_.shareAt(index)] = program_.addVariable(0, 1);
    program_.addRow({{output, 1}, {on, -machine.minMw}, {share, -machine.rangeMw()}}, 0, 0);
}

/// Angles are in radians x the base power, so that flows are in MW. Nothing fixes an island's angles, which is
/// harmless.
void DcHour::addNetwork(Block& block, const State* state) {
    std::vector<std::map<int, double>> balances(network_.buses.size());
    std::vector<int> angles;
    for (int bus = 0; bus < network_.busCount(); ++bus) {
        angles.push_back(network_.isReference(bus) ? program_.addVariable(0, 0)
                                                   : program_.addVariable(-unlimited, unlimited));
        balances[bus][block.shed.emplace_back(program_.addVariable(0, 0, block.price))] = 1;
        balances[bus][block.spilled.emplace_back(program_.addVariable(0, 0, block.price))] = -1;
    }
    for (std::size_t i = 0; i < block.outputs.size(); ++i)
        if (block.outputs[i] >= 0) balances[market_.machineBuses[i]][block.outputs[i]] = 1;
    block.shifts.resize(balances.size());
    for (int k = 0; k < std::ssize(network_.branches); ++k) {
        if (state != nullptr && state->link == k) continue;
        const Network::Link& link = network_.branches[k];
        const Branch& branch = market_.grid.branches[link.row];
        const double shift = link.susceptance * link.shiftRad * network_.baseMva;
        for (const auto& [bus, sign] : {std::pair(link.from, -1.0), std::pair(link.to, 1.0)}) {
            balances[bus][angles[link.from]] += sign * link.susceptance;
            balances[bus][angles[link.to]] -= sign * link.susceptance;
            block.shifts[bus] += sign * shift;
        }
        if (const double rating = state != nullptr ? branch.ratingAfterOutage() : branch.rating; rating < unlimited)
            block.ratings.emplace_back(
                link.row, program_.addRow({{angles[link.from], link.susceptance}, {angles[link.to], -link.susceptance}},
                                          shift - rating, shift + rating));
        if (state == nullptr && (branch.angleMinDeg > -unlimited || branch.angleMaxDeg < unlimited))
            program_.addRow({{angles[link.from], 1}, {angles[link.to], -1}},
                            toRadians(branch.angleMinDeg) * network_.baseMva,
                            toRadians(branch.angleMaxDeg) * network_.baseMva);
    }
    for (const auto& terms : balances) block.balances.push_back(program_.addRow({terms.begin(), terms.end()}, 0, 0));
    setDemand(block, state == nullptr);
}

void DcHour::detail(std::size_t outage) {
    State& state = states_[outage];
    if (state.machine >= 0) program_.setRowBounds(state.summaryRow, -unlimited, unlimited);
    Block& block = state.block.emplace();
    block.price = market_.outages[outage].chance * market_.grid.system.valueOfLostLoad;
    block.outputs = block.dropped = block.upRows = block.downRows = std::vector(up_.size(), -1);
    for (int i = 0; i < std::ssize(up_); ++i) {
        if (i == state.machine) continue;
        block.outputs[i] = program_.addVariable(0, unlimited);
        block.dropped[i] = program_.addVariable(0, unlimited, block.price);
        block.upRows[i] = program_.addRow({{block.outputs[i], -1}, {normal_.outputs[i], 1}, {up_[i], 1}}, 0, unlimited);
        block.downRows[i] = program_.addRow(
            {{block.outputs[i], 1}, {block.dropped[i], 1}, {normal_.outputs[i], -1}, {down_[i], 1}}, 0, unlimited);
    }
    addNetwork(block, &state);
}

void DcHour::setDemand(const Block& block, bool normal) {
    for (std::size_t bus = 0; bus < demand_.size(); ++bus) {
        program_.setRowBounds(block.balances[bus], demand_[bus] + block.shifts[bus], demand_[bus] + block.shifts[bus]);
        program_.setBounds(block.shed[bus], 0, normal ? unlimited : std::max(demand_[bus], 0.0));
        program_.setBounds(block.spilled[bus], 0, normal ? unlimited : std::max(-demand_[bus], 0.0));
    }
}

void DcHour::setHour(std::size_t hour) {
    demand_ = market_.demandOf(hour);
    setDemand(normal_, true);
    for (const State& state : states_)
        if (state.block) setDemand(*state.block, false);
}

void DcHour::setStance(const Stance& lowest, const Stance& highest) {
    for (std::size_t i = 0; i < stance_.size(); ++i) program_.setBounds(stance_[i], lowest[i], highest[i]);
}

std::vector<double> DcHour::summaryOutputs(const State& state, double& shedShare) const {
    std::vector<double> outputs;
    double reserve = 0;
    for (int i = 0; i < std::ssize(up_); ++i) {
        outputs.push_back(program_.value(normal_.outputs[i]));
        reserve += i == state.machine ? 0 : program_.value(up_[i]);
    }
    shedShare = 0;
    if (state.machine < 0) return outputs;
    const double lost = std::exchange(outputs[state.machine], 0);
    for (int i = 0; i < std::ssize(up_) && reserve > 0; ++i)
        outputs[i] += i == state.machine ? 0 : program_.value(up_[i]) * std::min(lost / reserve, 1.0);
    shedShare = std::max(lost - reserve, 0.0) / std::max(positiveSum(demand_), 1e-9);
    return outputs;
}

std::vector<double> DcHour::flowsOf(const std::vector<double>& outputs, double shedShare) {
    std::vector<double> net(demand_.size());
    for (std::size_t bus = 0; bus < net.size(); ++bus)
        net[bus] = (shedShare * std::max(demand_[bus], 0.0) - demand_[bus] + program_.value(normal_.shed[bus]) -
                    program_.value(normal_.spilled[bus])) /
                   network_.baseMva;
    for (std::size_t i = 0; i < outputs.size(); ++i) net[market_.machineBuses[i]] += outputs[i] / network_.baseMva;
    const std::vector<double> angles = factors_.angles(std::move(net));
    std::vector<double> flows;
    flows.reserve(network_.branches.size());
    for (const Network::Link& link : network_.branches)
        flows.push_back(link.susceptance * (angles[link.from] - angles[link.to] - link.shiftRad) * network_.baseMva);
    return flows;
}

bool DcHour::refine() {
    constexpr std::size_t mostAtOnce = 5; // Securing the worst few often secures the rest.
    if (!factors_.valid()) return false;
    double shedShare = 0;
    const std::vector<double> normal = flowsOf(summaryOutputs({}, shedShare), 0);
    std::vector<double> overloads(states_.size());
    for (std::size_t k = 0; k < states_.size(); ++k) {
        const State& state = states_[k];
        if (state.block || (state.link < 0 && state.machine < 0)) continue;
        const std::vector<double> outputs = summaryOutputs(state, shedShare);
        std::vector<double> flows = state.machine >= 0 ? flowsOf(outputs, shedShare) : normal;
        for (std::size_t i = 0; i < flows.size(); ++i) {
            if (state.link >= 0) flows[i] += state.shares[i] * normal[state.link];
            overloads[k] = std::max(
                overloads[k], std::abs(flows[i]) - market_.grid.branches[network_.branches[i].row].ratingAfterOutage());
        }
    }
    bool any = false;
    for (const std::size_t k : largest(states_.size(), mostAtOnce, [&](std::size_t i) { return overloads[i]; })) {
        if (overloads[k] < 1e-5) continue;
        detail(k);
        any = true;
    }
    return any;
}

std::pair<double, std::size_t> DcHour::imbalance() const {
    std::pair<double, std::size_t> worst{0, 0};
    for (std::size_t bus = 0; bus < demand_.size(); ++bus)
        if (const double mw = program_.value(normal_.shed[bus]) - program_.value(normal_.spilled[bus]);
            std::abs(mw) > std::max(std::abs(worst.first), 1e-5))
            worst = {mw, network_.buses[bus].row};
    return worst;
}

Operation DcHour::operationOf(const std::vector<double>& outputs) const {
    Operation operation;
    for (const Unit& unit : market_.grid.units) operation.mw.push_back(std::min(unit.pMaxMw, 0.0));
    for (std::size_t i = 0; i < outputs.size(); ++i) operation.mw[market_.machines[i].row] = outputs[i];
    operation.shed.resize(market_.grid.buses.size());
    return operation;
}

void DcHour::readOutage(std::size_t outage, HourSchedule& schedule) const {
    const State& state = states_[outage];
    const double chance = market_.outages[outage].chance;
    const double lostLoadPrice = chance * market_.grid.system.valueOfLostLoad;
    double shedShare = 0;
    double weight = 0;
    std::vector<double> outputs = summaryOutputs(state, shedShare);
    for (std::size_t i = 0; i < outputs.size(); ++i) {
        if (std::cmp_equal(state.machine, i)) continue;
        double up = state.machine >= 0 ? program_.rowPrice(state.summaryRow) : 0;
        double down = 0;
        if (state.block) {
            outputs[i] = program_.value(state.block->outputs[i]);
            up = program_.rowPrice(state.block->upRows[i]);
            down = program_.rowPrice(state.block->downRows[i]);
            schedule.securityCost += lostLoadPrice * program_.value(state.block->dropped[i]);
        }
        schedule.upPrices[i] += up;
        schedule.downPrices[i] += down;
        weight += schedule.stance[i] * (up + down);
    }
    Operation& operation = schedule.afterOutages.emplace_back(operationOf(outputs));
    for (std::size_t bus = 0; bus < demand_.size(); ++bus) {
        const double shed =
            state.block ? program_.value(state.block->shed[bus]) : shedShare * std::max(demand_[bus], 0.0);
        const double spilled = state.block ? program_.value(state.block->spilled[bus]) : 0;
        operation.shed[network_.buses[bus].row] = shed - spilled;
        schedule.unservedMwh += chance * shed;
        schedule.securityCost += lostLoadPrice * (shed + spilled);
        // One more MW must be served after the outage too, unless shedding it is cheaper.
        if (state.block)
            schedule.prices[network_.buses[bus].row] +=
                std::min(program_.rowPrice(state.block->balances[bus]), lostLoadPrice);
    }
    schedule.outageWeights.push_back(weight);
}

HourSchedule DcHour::read(bool whole) {
    HourSchedule schedule;
    schedule.topology = topology_;
    for (const int variable : stance_) schedule.stance.push_back(program_.value(variable));
    double none = 0;
    schedule.normal = operationOf(summaryOutputs({}, none));
    if (!whole) return schedule;
    for (std::size_t i = 0; i < up_.size(); ++i) {
        const Machine& machine = market_.machines[i];
        schedule.upMw.push_back(program_.value(up_[i]));
        schedule.downMw.push_back(program_.value(down_[i]));
        schedule.energyCost += machine.leastCost * schedule.stance[i];
        for (int k = 0; k < Machine::chordCount; ++k)
            schedule.energyCost += machine.chordPrices[k] * program_.value(chords_[i][k]);
        schedule.reserveCost += schedule.upMw[i] * market_.unitOf(i).upReservePrice +
                                schedule.downMw[i] * market_.unitOf(i).downReservePrice;
    }
    schedule.upPrices = schedule.downPrices = std::vector<double>(up_.size());
    schedule.prices.assign(market_.grid.buses.size(), gap);
    for (std::size_t bus = 0; bus < demand_.size(); ++bus)
        schedule.prices[network_.buses[bus].row] = program_.rowPrice(normal_.balances[bus]);
    schedule.linePrices.resize(market_.grid.branches.size());
    for (const auto& [branch, row] : normal_.ratings) schedule.linePrices[branch] = std::abs(program_.rowPrice(row));
    for (std::size_t outage = 0; outage < states_.size(); ++outage) readOutage(outage, schedule);
    return schedule;
}

} // namespace nodal
