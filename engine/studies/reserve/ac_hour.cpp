#include "engine/studies/reserve/ac_hour.h"

#include "engine/numeric/block_pattern.h"
#include "engine/opf/ipopt_solver.h"
#include "engine/opf/opf.h"
#include "engine/opf/shedding.h"
#include "engine/opf/start.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nodal {

namespace {

/// The joint program's size, in buses. Ipopt's time grows with it, and outages left out are still solved and paid for.
constexpr std::size_t mostJointBuses = 400;

using Terms = std::vector<std::pair<int, double>>;

/// Appends a case as islands of another. Buses are numbered by their rows.
void append(Case& joint, const Case& state) {
    const BusRows rowOf(state);
    const std::size_t first = joint.buses.size();
    forEachTable([&](auto table) {
        for (auto element : state.*table) {
            element.id = decltype(element.id){static_cast<int>((joint.*table).size())};
            forEachBusOf(element, [&](BusId& bus) { bus = BusId{static_cast<int>(first + rowOf(bus))}; });
            (joint.*table).push_back(std::move(element));
        }
    });
}

Case jointCase(const ReserveMarket& market, const Case& normal, const std::vector<std::size_t>& outages) {
    Case joint;
    joint.system = normal.system;
    append(joint, normal);
    for (const std::size_t k : outages) {
        Case state = normal;
        ReserveMarket::lose(state, market.outages[k]);
        makeLoadsSheddable(state, market.outages[k].chance * state.system.valueOfLostLoad);
        for (const Machine& machine : market.machines) {
            Unit& unit = state.units[machine.row];
            unit.pMinMw = 0;
            unit.pMaxMw = machine.maxMw;
            unit.cost = {};
        }
        append(joint, state);
    }
    return joint;
}

class JointProgram {
public:
    JointProgram(const ReserveMarket& market, const Case& normal, const std::vector<std::size_t>& outages)
        : market_(market), normal_(normal), outages_(outages), grid_(jointCase(market, normal, outages)),
          network_(buildNetwork(grid_, Model::Ac)), problem_(grid_, network_), base_(network_.baseMva),
          outputs_(grid_.units.size()), machines_(market.machines.size()) {
        start_ = coldStart(problem_, BlockPattern(network_.busCount(), network_.edges()));
        for (int variable = problem_.voltageCount(); const Injection& item : problem_.injections) {
            if (item.role == Injection::Role::UnitP)
                outputs_[network_.units[item.device].row].emplace_back(variable, 1);
            ++variable;
        }
        for (std::size_t i = 0; i < machines_.size(); ++i)
            if (normal.units[market.machines[i].row].inService) tie(i);
    }

    bool solve(HourSchedule& schedule, const std::stop_token& stop) {
        const SolverOutcome outcome = solveWithIpopt(problem_, start_, stop);
        if (!outcome.converged) return false;
        readNetwork(outcome.point, schedule);
        readMachines(outcome.point, schedule);
        return true;
    }

private:
    struct Tied {
        int up = -1;
        int down = -1;
        std::vector<std::size_t> upLimits;
        std::vector<std::size_t> downLimits;
    };

    int addVariable(double mostMw, double price) {
        Injection item;
        item.role = Injection::Role::Slack;
        item.upper = std::max(mostMw, 1e-6) / base_;
        item.linear = price * base_;
        problem_.injections.push_back(item);
        problem_.lower.push_back(0);
        problem_.upper.push_back(item.upper);
        start_.push_back(item.upper / 4);
        return problem_.variableCount() - 1;
    }

    /// The machine's normal output, plus the terms, lies between two bounds.
    std::size_t addLimit(std::size_t row, Terms terms, double lowerMw, double upperMw) {
        const double fixedMw = outputs_[row].empty() ? normal_.units[row].pMinMw : 0;
        terms.insert(terms.end(), outputs_[row].begin(), outputs_[row].end());
        problem_.linearLimits.push_back({LinearLimit::Type::Capability, row, std::move(terms),
                                         (lowerMw - fixedMw) / base_, (upperMw - fixedMw) / base_});
        return problem_.linearLimits.size() - 1;
    }

    void tie(std::size_t i) {
        const Machine& machine = market_.machines[i];
        Tied& tied = machines_[i];
        tied.up = addVariable(machine.reserveMw, market_.unitOf(i).upReservePrice);
        tied.down = addVariable(std::min(machine.reserveMw, normal_.units[machine.row].pMaxMw - machine.minMw),
                                market_.unitOf(i).downReservePrice);
        if (machine.rangeMw() > 0) addLimit(machine.row, {{tied.up, 1}}, -unlimited, machine.maxMw);
        if (normal_.units[machine.row].pMaxMw > machine.minMw)
            addLimit(machine.row, {{tied.down, -1}}, machine.minMw, unlimited);
        for (std::size_t k = 0; k < outages_.size(); ++k) {
            const Terms& after = outputs_[(k + 1) * normal_.units.size() + machine.row];
            if (after.empty()) continue;
            const int dropped =
                addVariable(machine.maxMw, market_.outages[outages_[k]].chance * normal_.system.valueOfLostLoad);
            tied.upLimits.push_back(addLimit(machine.row, {{tied.up, 1}, {after[0].first, -1}}, 0, unlimited));
            tied.downLimits.push_back(
                addLimit(machine.row, {{tied.down, -1}, {after[0].first, -1}, {dropped, -1}}, -unlimited, 0));
        }
    }

    void readNetwork(const OpfPoint& point, HourSchedule& schedule) const {
        const std::size_t buses = normal_.buses.size();
        Operation& normal = schedule.normal = {std::vector<double>(normal_.units.size()),
                                               std::vector<double>(normal_.units.size()),
                                               {},
                                               std::vector<double>(buses, 1),
                                               std::vector<double>(buses)};
        schedule.prices.assign(buses, gap);
        for (int bus = 0; bus < network_.busCount(); ++bus) {
            const std::size_t row = network_.buses[bus].row;
            const double price = point.lambda[2 * bus] / base_;
            if (row >= buses) {
                schedule.prices[row % buses] +=
                    std::min(price, market_.outages[outages_[row / buses - 1]].chance * normal_.system.valueOfLostLoad);
                continue;
            }
            schedule.prices[row] = price;
            normal.vaDeg[row] = toDegrees(point.x[2 * bus]);
            normal.vm[row] = point.x[2 * bus + 1];
        }
        const auto add = [&](const Injection& item, double amount) {
            if ((item.role != Injection::Role::UnitP && item.role != Injection::Role::UnitQ) ||
                network_.units[item.device].row >= normal.mw.size())
                return;
            normal.mw[network_.units[item.device].row] += item.p * amount * base_;
            normal.mvar[network_.units[item.device].row] += item.q * amount * base_;
        };
        for (const Injection& item : problem_.fixedInjections) add(item, item.lower);
        for (int variable = problem_.voltageCount(); const Injection& item : problem_.injections)
            add(item, point.x[variable++]);
        schedule.linePrices.assign(normal_.branches.size(), 0);
        for (std::size_t i = 0; i < problem_.limits.size(); ++i)
            if (const std::size_t row = network_.branches[problem_.limits[i].branch].row;
                row < normal_.branches.size() && problem_.limits[i].type != BranchLimit::Type::Angle)
                schedule.linePrices[row] += point.limitPrices[i] / base_;
    }

    void readMachines(const OpfPoint& point, HourSchedule& schedule) const {
        schedule.upMw = schedule.downMw = schedule.upPrices = schedule.downPrices =
            std::vector<double>(machines_.size());
        schedule.energyCost = schedule.reserveCost = 0;
        const auto reserveOf = [&](int variable) {
            return point.x[variable] * base_ > 1e-3 ? point.x[variable] * base_ : 0;
        };
        for (std::size_t i = 0; i < machines_.size(); ++i) {
            const Tied& tied = machines_[i];
            if (tied.up < 0) continue;
            schedule.upMw[i] = reserveOf(tied.up);
            schedule.downMw[i] = reserveOf(tied.down);
            for (const std::size_t limit : tied.upLimits) schedule.upPrices[i] -= point.linearPrices[limit] / base_;
            for (const std::size_t limit : tied.downLimits) schedule.downPrices[i] += point.linearPrices[limit] / base_;
            const Unit& unit = market_.unitOf(i);
            schedule.energyCost += unit.cost.value(schedule.normal.mw[market_.machines[i].row]);
            schedule.reserveCost += schedule.upMw[i] * unit.upReservePrice + schedule.downMw[i] * unit.downReservePrice;
        }
    }

    const ReserveMarket& market_;
    const Case& normal_;
    const std::vector<std::size_t>& outages_;
    Case grid_;
    Network network_;
    OpfProblem problem_;
    double base_;
    std::vector<Terms> outputs_; ///< The variables whose sum is each unit's output.
    std::vector<Tied> machines_;
    std::vector<double> start_;
};

/// The least shedding and dropping after an outage. Most outages need none, and an OPF that only keeps the machines
/// near their outputs shows that many times sooner than the nearly flat problem of shedding would.
Solution redispatch(const ReserveMarket& market, Case state, const HourSchedule& schedule,
                    const std::stop_token& stop) {
    for (std::size_t i = 0; i < market.machines.size(); ++i) {
        Unit& unit = state.units[market.machines[i].row];
        const double mw = std::max(schedule.normal.mw[market.machines[i].row], 0.0);
        unit.pMinMw = std::max(mw - schedule.downMw[i], 0.0);
        unit.pMaxMw = mw + schedule.upMw[i];
        unit.cost = CostCurve::polynomial({0, 40 - 0.1 * mw, 0.05});
    }
    if (Solution easy = solveOpf(state, {Model::Ac, Solver::Live, nullptr, false, {}}, stop); easy.solved())
        return easy;
    const double price = state.system.valueOfLostLoad;
    const double token = 0.02 * price; // For output. It keeps losses low, and the optimum from being quite flat.
    for (const Machine& machine : market.machines) {
        Unit& unit = state.units[machine.row];
        const double floor = std::exchange(unit.pMinMw, 0);
        if (unit.pMaxMw < 1e-4) unit.pMaxMw = 0;
        unit.cost = floor > 1e-4 ? CostCurve::piecewise({{0, price * floor}, {floor, 0}, {floor + 1, token}})
                                 : CostCurve::polynomial({0, token});
    }
    return solveWithShedding(state, {Model::Ac, Solver::Auto, nullptr, true, {}}, stop);
}

/// Appends the state after an outage, and adds its cost. False if it has no answer.
bool addOutage(const ReserveMarket& market, const Case& normal, const Outage& outage, HourSchedule& schedule,
               std::vector<Shortfall>& shortfalls, const std::stop_token& stop) {
    Operation& after = schedule.afterOutages.emplace_back(schedule.normal);
    double& cost = schedule.outageWeights.emplace_back(0);
    if (!(outage.element.kind == Kind::Unit ? normal.units[outage.row].inService
                                            : normal.branches[outage.row].inService))
        return true;
    Case state = normal;
    ReserveMarket::lose(state, outage);
    const double price = state.system.valueOfLostLoad;
    const bool dark = buildNetwork(state, Model::Ac).buses.empty();
    const Solution solution = dark ? Solution() : redispatch(market, state, schedule, stop);
    if (!dark && !solution.solved()) {
        shortfalls = solution.shortfalls;
        return false;
    }
    const BusRows rowOf(state);
    after.shed.assign(state.buses.size(), 0);
    double shedMw = 0;
    for (std::size_t row = 0; row < state.loads.size(); ++row) {
        const Load& load = state.loads[row];
        const Complex shed = Complex(load.pMw, load.qMvar) * state.system.loadScale -
                             (dark ? 0 : Complex(solution.loads[row].pMw, solution.loads[row].qMvar));
        // What is dead even in the normal state is no part of the market.
        if (!load.inService || std::isnan(schedule.prices[rowOf(load.bus)])) continue;
        after.shed[rowOf(load.bus)] += shed;
        shedMw += std::abs(shed.real());
    }
    for (std::size_t row = 0; row < state.units.size(); ++row) {
        after.mw[row] = dark ? 0 : solution.units[row].pMw;
        after.mvar[row] = dark ? 0 : solution.units[row].qMvar;
    }
    for (std::size_t row = 0; row < solution.buses.size(); ++row) {
        after.vm[row] = solution.buses[row].energised ? solution.buses[row].vm : 1;
        after.vaDeg[row] = solution.buses[row].vaDeg;
    }
    double droppedMw = 0;
    for (std::size_t i = 0; i < market.machines.size(); ++i)
        if (const std::size_t row = market.machines[i].row; state.units[row].inService)
            droppedMw += std::max(schedule.normal.mw[row] - schedule.downMw[i] - after.mw[row], 0.0);
    cost = outage.chance * price * (shedMw + droppedMw);
    schedule.securityCost += cost;
    schedule.unservedMwh += outage.chance * shedMw;
    return true;
}

} // namespace

Corridor corridorOf(const ReserveMarket& market, const std::vector<HourSchedule>& day, std::size_t hour) {
    Corridor corridor;
    for (std::size_t i = 0; i < market.machines.size(); ++i) {
        const Machine& machine = market.machines[i];
        Range& range = corridor.emplace_back(
            Range{machine.minMw, day[hour].stance[market.freeAt(i)] > 0.5 ? machine.maxMw : machine.minMw});
        for (const std::size_t other : {hour - 1, hour + 1}) {
            if (other >= day.size() || machine.slowIndex < 0 || range.high == machine.minMw) continue;
            const double middle =
                machine.minMw +
                machine.rangeMw() * (day[hour].stance[market.shareAt(i)] + day[other].stance[market.shareAt(i)]) / 2;
            range = {std::max(range.low, middle - machine.rampMw / 2),
                     std::min(range.high, middle + machine.rampMw / 2)};
        }
        range.low = std::min(range.low, range.high);
    }
    return corridor;
}

std::vector<std::size_t> nearestIdle(const ReserveMarket& market, const Stance& stance,
                                     const std::vector<Shortfall>& shortfalls) {
    std::set<BusId> reached;
    for (const Shortfall& shortfall : shortfalls) reached.insert(shortfall.bus);
    std::vector<std::size_t> idle;
    for (std::size_t before = 0; idle.empty() && reached.size() > before;) {
        for (std::size_t i = 0; i < market.machines.size(); ++i)
            if (stance[i] < 0.5 && reached.contains(market.unitOf(i).bus)) idle.push_back(i);
        const std::set<BusId> inner = reached;
        before = inner.size();
        for (const Branch& branch : market.grid.branches)
            if (branch.inService && (inner.contains(branch.from) || inner.contains(branch.to)))
                reached.insert({branch.from, branch.to});
    }
    return idle;
}

AcHour solveAcHour(const ReserveMarket& market, std::size_t hour, const HourSchedule& dc, const Corridor& corridor,
                   const std::stop_token& stop) {
    Case normal = market.caseOf(hour, dc.topology, &dc.stance);
    for (std::size_t i = 0; i < corridor.size(); ++i) {
        normal.units[market.machines[i].row].pMinMw = corridor[i].low;
        normal.units[market.machines[i].row].pMaxMw = corridor[i].high;
    }
    // The live solver tells in a millisecond what Ipopt would take seconds to give up on.
    const Solution alone = solveOpf(normal, {Model::Ac, Solver::Live, nullptr, true, {}}, stop);
    if (alone.status == Status::Infeasible) return {std::nullopt, alone.shortfalls};
    std::vector<Shortfall> shortfalls;

    const std::size_t most = std::max<std::size_t>(mostJointBuses / normal.buses.size(), 4) - 1;
    std::vector<std::size_t> joined;
    std::vector<double> weights = dc.outageWeights;
    std::optional<HourSchedule> best;
    for (int pass = 0; pass < 3 && !stop.stop_requested(); ++pass) {
        for (const std::size_t k : joined) weights[k] = 0;
        const std::size_t before = joined.size();
        for (const std::size_t k : largest(weights.size(), most - before, [&](std::size_t i) { return weights[i]; }))
            if (weights[k] > (best ? 2e-4 * best->cost() : 1e-6)) joined.push_back(k);
        if (pass > 0 && joined.size() == before) break;
        HourSchedule schedule;
        schedule.stance = dc.stance;
        schedule.topology = dc.topology;
        if (!JointProgram(market, normal, joined).solve(schedule, stop) ||
            !std::ranges::all_of(market.outages, [&](const Outage& outage) {
                return addOutage(market, normal, outage, schedule, shortfalls, stop);
            }))
            break;
        weights = schedule.outageWeights;
        if (!best || schedule.cost() < best->cost()) best = std::move(schedule);
    }
    return {stop.stop_requested() ? std::nullopt : best, shortfalls};
}

} // namespace nodal
