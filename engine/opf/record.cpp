#include "engine/opf/record.h"

#include "engine/opf/equations.h"
#include "engine/opf/start.h"

#include <algorithm>

namespace nodal {
namespace {

using Role = Injection::Role;

class Recorder {
public:
    Recorder(const OpfProblem& problem, const OpfPoint& point)
        : problem_(problem), grid_(problem.grid), network_(problem.network), point_(point), base_(network_.baseMva),
          priceScale_(largestSlope(problem, point.x)), solution_(blankSolution(grid_, network_)) {}

    Solution run() {
        solution_.priced = true;
        recordInjections();
        recordBuses();
        recordBranchPrices();
        recordLinearPrices();
        recordDevicePrices();
        return std::move(solution_);
    }

private:
    /// Of a limit's price and its slack, the one that should be zero is the much smaller. A price large enough to
    /// matter to the others is kept in any case.
    bool binds(double multiplier, double slack) const {
        const double price = std::abs(multiplier) / priceScale_;
        return price > 3e-6 || (price > 1e-7 && price > 0.03 * slack);
    }

    void add(const Injection& item, double amount) {
        const double total = amount * base_;
        switch (item.role) {
        case Role::UnitP:
        case Role::UnitQ:
            solution_.units[network_.units[item.device].row].pMw += item.p * total;
            solution_.units[network_.units[item.device].row].qMvar += item.q * total;
            break;
        case Role::Demand:
            solution_.loads[network_.loads[item.device].row].pMw -= item.p * total;
            solution_.loads[network_.loads[item.device].row].qMvar -= item.q * total;
            break;
        case Role::DcFlow: solution_.dcLines[network_.dcLines[item.device].row].pFromMw += total; break;
        case Role::DcQFrom: solution_.dcLines[network_.dcLines[item.device].row].qFromMvar += total; break;
        case Role::DcQTo: solution_.dcLines[network_.dcLines[item.device].row].qToMvar += total; break;
        case Role::Slack: addShortfall(item, total); break;
        }
    }

    void addShortfall(const Injection& item, double total) {
        const BusId bus = grid_.buses[network_.buses[item.bus].row].id;
        if (solution_.shortfalls.empty() || solution_.shortfalls.back().bus != bus)
            solution_.shortfalls.push_back({bus, 0, 0});
        solution_.shortfalls.back().mw += item.p * total;
        solution_.shortfalls.back().mvar += item.q * total;
    }

    void recordInjections() {
        for (const auto& load : network_.loads)
            if (grid_.loads[load.row].responsive) solution_.loads[load.row].pMw = solution_.loads[load.row].qMvar = 0;
        for (const Injection& item : problem_.fixedInjections) add(item, item.lower);
        for (std::size_t k = 0; k < problem_.injections.size(); ++k)
            add(problem_.injections[k], point_.x[problem_.voltageCount() + k]);
    }

    void recordBuses() {
        const int n = problem_.perBus;
        std::vector<double> angles(network_.buses.size());
        std::vector<double> magnitudes(network_.buses.size());
        for (int bus = 0; bus < network_.busCount(); ++bus) {
            const int island = network_.buses[bus].island;
            angles[bus] =
                point_.x[n * bus] - point_.x[n * network_.references[island]] + problem_.referenceAngle(island);
            BusState& state = solution_.buses[network_.buses[bus].row];
            state.lmp = point_.lambda[n * bus] / base_;
            if (!problem_.isAc()) continue;
            const int v = 2 * bus + 1;
            magnitudes[bus] = point_.x[v];
            state.lmpQ = point_.lambda[v] / base_;
            const double price = point_.boundPrices[v];
            if (binds(price, price > 0 ? problem_.upper[v] - point_.x[v] : point_.x[v] - problem_.lower[v]))
                state.voltagePrice = price;
        }
        recordVoltages(grid_, network_, angles, magnitudes, solution_);
    }

    void recordBranchPrices() {
        for (std::size_t i = 0; i < problem_.limits.size(); ++i) {
            const double price = point_.limitPrices[i];
            if (!binds(price, 0)) continue;
            const BranchLimit& limit = problem_.limits[i];
            const Network::Link& link = network_.branches[limit.branch];
            BranchState& state = solution_.branches[link.row];
            if (limit.type == BranchLimit::Type::Angle) {
                const double across = point_.x[problem_.perBus * link.from] - point_.x[problem_.perBus * link.to];
                if (binds(price, price > 0 ? limit.upper - across : across - limit.lower))
                    state.anglePrice = toRadians(price);
            } else if (binds(price, (grid_.branches[link.row].rating - state.flow) / base_)) {
                const bool atFrom =
                    limit.type == BranchLimit::Type::DcFlow ? price > 0 : limit.type == BranchLimit::Type::FromEnd;
                (atFrom ? state.fromPrice : state.toPrice) = std::abs(price) / base_;
            }
        }
    }

    void recordLinearPrices() {
        solution_.security = problem_.security;
        for (SecurityLimit& limit : solution_.security) limit.price = 0;
        for (std::size_t i = 0; i < problem_.linearLimits.size(); ++i) {
            const LinearLimit& limit = problem_.linearLimits[i];
            const double price = point_.linearPrices[i];
            double value = 0;
            for (const auto& [variable, weight] : limit.terms) value += weight * point_.x[variable];
            if (!binds(price, price > 0 ? limit.upper - value : value - limit.lower)) continue;
            if (limit.type == LinearLimit::Type::Security) solution_.security[limit.owner].price = price / base_;
            else solution_.units[limit.owner].capabilityPrice += price / base_;
        }
    }

    /// Adds an output's cost to the objective, and returns the price of the limit that it stands at: what it earns
    /// beyond its marginal cost.
    double settle(const CostCurve& curve, double sign, double mw, double minMw, double maxMw, double earned) {
        solution_.objective += sign * curve.value(mw);
        constexpr double inside = 1e-6;
        const double nudge = curve.isPiecewise() ? inside : 0;
        if (maxMw < unlimited)
            if (const double gain = earned - sign * curve.slope(maxMw - nudge);
                gain > 0 && binds(gain * base_, (maxMw - mw) / base_))
                return gain;
        if (minMw > -unlimited)
            if (const double gain = earned - sign * curve.slope(minMw);
                gain < 0 && binds(gain * base_, (mw - minMw) / base_))
                return gain;
        return 0;
    }

    const BusState& busState(int bus) const { return solution_.buses[network_.buses[bus].row]; }

    void recordDevicePrices() {
        for (const auto& [row, bus] : network_.units) {
            const Unit& unit = grid_.units[row];
            UnitState& state = solution_.units[row];
            const BusState& at = busState(bus);
            double earned = at.lmp + (unit.hasFixedPowerFactor() ? at.lmpQ * unit.loadMvarPerMw() : 0);
            if (state.capabilityPrice != 0)
                earned -= state.capabilityPrice * capabilityLine(unit, state.capabilityPrice > 0).slope;
            state.pLimitPrice = settle(unit.cost, 1, state.pMw, unit.pMinMw, unit.pMaxMw, earned);
            if (problem_.isAc() && !unit.hasFixedPowerFactor())
                state.qLimitPrice = settle(unit.reactiveCost, 1, state.qMvar, unit.qMinMvar, unit.qMaxMvar,
                                           at.lmpQ - state.capabilityPrice);
        }
        const double scale = grid_.system.loadScale;
        for (const auto& [row, bus] : network_.loads) {
            const Load& load = grid_.loads[row];
            if (!load.responsive) continue;
            const double paid = busState(bus).lmp + (load.pMw != 0 ? busState(bus).lmpQ * load.qMvar / load.pMw : 0);
            solution_.loads[row].limitPrice =
                settle(load.bid, -1, solution_.loads[row].pMw, load.minMw * scale, load.pMw * scale, -paid);
        }
        for (const auto& [row, from, to] : network_.dcLines) {
            const DcLine& line = grid_.dcLines[row];
            const double earned = busState(to).lmp * (1 - line.lossShare) - busState(from).lmp;
            solution_.dcLines[row].limitPrice =
                settle(line.cost, 1, solution_.dcLines[row].pFromMw, line.pMinMw, line.pMaxMw, earned);
        }
    }

    const OpfProblem& problem_;
    const Case& grid_;
    const Network& network_;
    const OpfPoint& point_;
    double base_;
    double priceScale_;
    Solution solution_;
};

} // namespace

std::optional<OpfPoint> withPricesOfTheNextMw(const OpfProblem& problem, const OpfPoint& point) {
    const Network& network = problem.network;
    std::vector<double> rises(network.references.size(), unlimited);
    int variable = problem.voltageCount();
    for (const Injection& item : problem.injections) {
        const double x = point.x[variable++];
        if (item.p == 0 || (item.p > 0 ? item.upper - x : x - item.lower) < 1e-6) continue;
        double& rise = rises[network.buses[item.bus].island];
        rise = std::min(rise, (item.slope(x) - earnings(problem, item, point.lambda)) / item.p);
    }
    const auto matters = [&](double rise) { return rise > visiblePrice * network.baseMva && rise < unlimited; };
    if (std::ranges::none_of(rises, matters)) return std::nullopt;
    OpfPoint lifted = point;
    for (int bus = 0; bus < network.busCount(); ++bus)
        if (const double rise = rises[network.buses[bus].island]; matters(rise))
            lifted.lambda[problem.perBus * bus] += rise;
    return lifted;
}

Solution recordOptimum(const OpfProblem& problem, const OpfPoint& point) { return Recorder(problem, point).run(); }

} // namespace nodal
