#include "engine/studies/reserve/checker.h"

#include "engine/model/text.h"
#include "engine/network/power_flow.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

namespace nodal {

namespace {

constexpr double slackMw = 0.01;

class Checker {
public:
    Checker(const ReserveMarket& market, const DaySchedule& day)
        : market_(market), day_(day), ac_(day.model == Model::Ac), rowOf_(market.grid) {}

    std::vector<std::string> run(bool mustBeStable) {
        for (std::size_t i = 0; i < market_.machines.size(); ++i) checkMachine(i);
        auto action = day_.actions.begin();
        Topology topology = 0;
        for (hour_ = 0; hour_ < day_.hours.size(); ++hour_) {
            const HourSchedule& hour = day_.hours[hour_];
            const Case normal = market_.caseOf(hour_, hour.topology, &hour.stance);
            checkFlow(normal, hour.normal, "in the normal state", true);
            for (std::size_t k = 0; k < market_.outages.size(); ++k) checkOutage(normal, k);
            for (; action != day_.actions.end() && action->hour == hour_; ++action) {
                checkAction(topology, action->line, mustBeStable);
                topology ^= Topology{1} << action->line;
            }
            require(topology == hour.topology, "the actions do not lead to the hour's topology");
        }
        if (std::abs(cost_ - day_.cost()) > 1e-5 * std::abs(cost_) + 0.01)
            broken_.push_back(fmt::format("The day costs {} $, not {} $", fixed(cost_, 2), fixed(day_.cost(), 2)));
        return std::move(broken_);
    }

private:
    void require(bool holds, std::string_view what, std::string_view who = {}) {
        if (!holds) broken_.push_back(fmt::format("Hour {}: {}{}{}", hour_ + 1, who, who.empty() ? "" : " ", what));
    }

    double energyCost(const Unit& unit, double mw) const {
        const double step = (unit.pMaxMw - unit.pMinMw) / Machine::chordCount;
        if (ac_ || step == 0) return unit.cost.value(mw);
        const double corner =
            unit.pMinMw + step * std::clamp(std::floor((mw - unit.pMinMw) / step), 0.0, Machine::chordCount - 1.0);
        return std::lerp(unit.cost.value(corner), unit.cost.value(corner + step), (mw - corner) / step);
    }

    void checkMachine(std::size_t i) {
        const Unit& unit = market_.unitOf(i);
        const std::string name = nameOf(market_.grid, refTo(unit.id));
        const auto onAt = [&](std::size_t hour) { return day_.hours[hour].stance[i] > 0.5; };
        const auto mwAt = [&](std::size_t hour) { return day_.hours[hour].normal.mw[market_.machines[i].row]; };
        bool wasOn = unit.hoursBefore > 0;
        int lasted = std::abs(unit.hoursBefore);
        for (hour_ = 0; hour_ < day_.hours.size(); wasOn = onAt(hour_++), ++lasted) {
            const bool on = onAt(hour_);
            const double mw = mwAt(hour_);
            const double up = day_.hours[hour_].upMw[i];
            const double down = day_.hours[hour_].downMw[i];
            if (on != wasOn) {
                require(std::exchange(lasted, 0) >= (wasOn ? unit.minUpHours : unit.minDownHours),
                        "breaks a minimum time", name);
                cost_ += on ? unit.startupCost : unit.shutdownCost;
            }
            require(mw - down >= (on ? unit.pMinMw : 0) - slackMw && mw + up <= (on ? unit.pMaxMw : 0) + slackMw,
                    "is outside its range, with its reserves", name);
            require(std::min(up, down) > -slackMw && std::max(up, down) <= 10 * unit.rampMwPerMin + slackMw,
                    "holds more reserve than ten minutes of ramp", name);
            if (!on) continue;
            if (!wasOn || (hour_ + 1 < day_.hours.size() && !onAt(hour_ + 1)))
                require(mw <= unit.pMinMw + slackMw, "is above its minimum in its first or last hour", name);
            if (wasOn && hour_ > 0)
                require(std::abs(mw - mwAt(hour_ - 1)) <= 60 * unit.rampMwPerMin + slackMw, "ramps too fast", name);
            cost_ += energyCost(unit, mw) + up * unit.upReservePrice + down * unit.downReservePrice;
        }
    }

    void checkOutage(Case state, std::size_t k) {
        const Outage& outage = market_.outages[k];
        const HourSchedule& hour = day_.hours[hour_];
        const Operation& after = hour.afterOutages[k];
        const std::string when = "after the loss of " + nameOf(state, outage.element);
        // What is out already cannot be lost.
        if (!(outage.element.kind == Kind::Unit ? state.units[outage.row].inService
                                                : state.branches[outage.row].inService))
            return;
        ReserveMarket::lose(state, outage);
        double mw = 0;
        for (const Complex shed : after.shed) mw += std::abs(shed.real());
        for (std::size_t i = 0; i < market_.machines.size(); ++i) {
            const std::size_t row = market_.machines[i].row;
            const bool on = state.units[row].inService;
            require(after.mw[row] > -slackMw &&
                        after.mw[row] <= (on ? hour.normal.mw[row] + hour.upMw[i] : 0) + slackMw,
                    "a unit goes beyond its reserve", when);
            if (on) mw += std::max(hour.normal.mw[row] - hour.downMw[i] - after.mw[row], 0.0);
        }
        cost_ += outage.chance * state.system.valueOfLostLoad * mw;
        checkFlow(state, after, when, false);
    }

    void checkFlow(const Case& given, const Operation& operation, const std::string& when, bool normal) {
        const Case state = operated(given, operation);
        const Solution flow = solvePowerFlow(state, {day_.model, false, false, false});
        const bool dark =
            std::ranges::none_of(state.units, [](const Unit& unit) { return unit.inService && !unit.isLoad(); });
        require(flow.solved() || dark, "the power flow has no solution", when);
        // At each bus: what its loads lack, and what its units make beyond the schedule.
        std::vector<double> unserved(state.buses.size());
        std::vector<Complex> extra(state.buses.size());
        for (std::size_t row = 0; row < state.loads.size(); ++row)
            if (state.loads[row].inService && (!flow.solved() || !flow.loads[row].served))
                unserved[rowOf_(state.loads[row].bus)] += state.loads[row].pMw;
        for (const Network::Node& node : market_.network.buses)
            require(unserved[node.row] < slackMw, "load is cut off without being counted", when);
        if (!flow.solved()) return;
        for (std::size_t row = 0; row < state.units.size(); ++row) {
            const Unit& unit = state.units[row];
            if (!flow.units[row].running) continue;
            extra[rowOf_(unit.bus)] += Complex(flow.units[row].pMw - unit.pMw,
                                               ac_ && state.dcLines.empty() ? flow.units[row].qMvar - unit.qMvar : 0);
            require(!ac_ || (unit.qMvar >= unit.qMinMvar - slackMw && unit.qMvar <= unit.qMaxMvar + slackMw),
                    "a reactive limit is broken", when);
        }
        for (std::size_t row = 0; row < state.buses.size(); ++row) {
            require(std::abs(extra[row]) < 5 * slackMw, "a bus does not balance", when);
            const BusState& bus = flow.buses[row];
            require(!ac_ || !bus.energised ||
                        (bus.vm > state.buses[row].vMin - 1e-4 && bus.vm < state.buses[row].vMax + 1e-4),
                    "a voltage limit is broken", when);
        }
        for (std::size_t row = 0; row < state.branches.size(); ++row) {
            const Branch& branch = state.branches[row];
            if (!flow.branches[row].energised) continue;
            const double across = flow.buses[rowOf_(branch.from)].vaDeg - flow.buses[rowOf_(branch.to)].vaDeg;
            require(flow.branches[row].flow < branch.rating + slackMw && across > branch.angleMinDeg - 1e-3 &&
                        across < branch.angleMaxDeg + 1e-3,
                    "a line is beyond its limit", when);
        }
        if (normal)
            require(std::ranges::count_if(flow.buses, &BusState::reference) <= std::ssize(market_.network.references),
                    "the network is split", when);
    }

    void checkAction(Topology before, std::size_t line, bool mustBeStable) {
        Case state = stateBefore(market_, day_.hours, hour_);
        for (std::size_t i = 0; i < market_.switchable.size(); ++i)
            state.branches[market_.switchable[i]].inService = ((before >> i) & 1U) == 0;
        const Branch& branch = state.branches[market_.switchable[line]];
        if (branch.inService && !mustBeStable) return;
        const std::string name = nameOf(state, refTo(branch.id));
        const Solution flow = solvePowerFlow(state, {mustBeStable ? Model::Ac : day_.model, false, false, false});
        require(flow.solved(), "is switched in a state with no power flow", name);
        if (!flow.solved()) return;
        require(branch.inService ||
                    std::abs(flow.buses[rowOf_(branch.from)].vaDeg - flow.buses[rowOf_(branch.to)].vaDeg -
                             branch.shiftDeg) <= market_.grid.reserve.reclosingAngleDeg + 1e-3,
                "closes across too wide an angle", name);
        if (!mustBeStable) return;
        const auto swing = simulateSwitching(state, flow, market_.switchable[line]);
        require(swing && swing->worst().furthestDeg <= state.transient.criticalAngleDeg + 1e-3, "is switched unstably",
                name);
    }

    const ReserveMarket& market_;
    const DaySchedule& day_;
    bool ac_;
    BusRows rowOf_;
    std::size_t hour_ = 0;
    double cost_ = 0;
    std::vector<std::string> broken_;
};

} // namespace

Case stateBefore(const ReserveMarket& market, const std::vector<HourSchedule>& hours, std::size_t hour) {
    const std::size_t last = hour > 0 ? hour - 1 : 0;
    return operated(market.caseOf(last, 0, &hours[last].stance), hours[last].normal);
}

std::vector<std::string> checkSchedule(const ReserveMarket& market, const DaySchedule& day, bool mustBeStable) {
    return Checker(market, day).run(mustBeStable);
}

} // namespace nodal
