#include "engine/opf/verify.h"

#include "engine/network/network.h"

#include <algorithm>

namespace nodal {
namespace {

constexpr double feasibilityTolerance = 2e-6; // Per unit, or radians.
constexpr double optimalityTolerance = 2e-5;  // As a share of the price scale.

/// Keeps the worst error, and lets no NaN slip past.
void raise(double& worst, double error) {
    if (!(error <= worst)) worst = std::isnan(error) ? unlimited : error;
}

/// Works in MW, MVAr and $/MWh. A complex price holds the active price in its real part and the reactive price in
/// its imaginary part, so the worth of a complex power S is Re(conj(price) S).
class Verifier {
public:
    Verifier(const Case& grid, const Solution& solution, const Surcharges& extra)
        : grid_(grid), solution_(solution), extra_(extra), rowOf_(grid), base_(grid.system.baseMva),
          ac_(solution.model == Model::Ac), buses_(grid.buses.size()) {}

    Verification run() {
        for (std::size_t row = 0; row < buses_.size(); ++row) {
            const BusState& state = solution_.buses[row];
            buses_[row].voltage = ac_ ? state.vm * std::polar(1.0, toRadians(state.vaDeg)) : 1;
            buses_[row].price = {state.lmp, state.lmpQ};
            priceScale_ = std::max({priceScale_, std::abs(state.lmp), std::abs(state.lmpQ)});
        }
        checkSecurity();
        for (std::size_t row = 0; row < grid_.branches.size(); ++row) checkBranch(row);
        for (std::size_t row = 0; row < grid_.units.size(); ++row)
            checkUnit(grid_.units[row], solution_.units[row], extra_.reactive.empty() ? 0 : extra_.reactive[row]);
        for (std::size_t row = 0; row < grid_.loads.size(); ++row) checkLoad(grid_.loads[row], solution_.loads[row]);
        for (std::size_t row = 0; row < grid_.dcLines.size(); ++row)
            checkDcLine(grid_.dcLines[row], solution_.dcLines[row]);
        for (const Shunt& shunt : grid_.shunts) addShunt(shunt);
        for (std::size_t row = 0; row < buses_.size(); ++row) checkBus(row);
        result_.stationarity /= priceScale_;
        result_.complementarity /= priceScale_;
        result_.passed = std::max(result_.balance, result_.limits) < feasibilityTolerance &&
                         std::max(result_.stationarity, result_.complementarity) < optimalityTolerance;
        return result_;
    }

private:
    struct BusSums {
        Complex voltage;
        Complex price;
        Complex taken;          ///< All that leaves the bus, less all that is put in.
        double byAngle = 0;     ///< Derivatives of the Lagrangian.
        double byMagnitude = 0; ///< With respect to ln|V|.
        double stiffness = 0;   ///< MW per radian: what turns those derivatives into prices.
    };

    static double worth(Complex price, Complex power) {
        return price.real() * power.real() + price.imag() * power.imag();
    }
    bool isLive(BusId bus) const { return solution_.buses[rowOf_(bus)].energised; }

    /// A value within its bounds, where a price on the upper (+) or lower (-) bound needs that bound reached.
    /// `perUnit` turns the value into per unit; `price` is per MW.
    void checkBounds(double value, double low, double high, double perUnit, double price) {
        raise(result_.limits, std::max(low - value, value - high) * perUnit);
        if (price != 0)
            raise(result_.complementarity,
                  std::abs(price) * std::min((price > 0 ? high - value : value - low) * perUnit, 1.0));
    }

    /// No move within its bounds may earn an output more than it costs.
    void checkChoice(const CostCurve& curve, double sign, double mw, double minMw, double maxMw, double earned) {
        if (!curve.isPiecewise() || minMw == maxMw) {
            const double marginal = sign * curve.slope(mw);
            if (minMw < maxMw) priceScale_ = std::max(priceScale_, std::abs(marginal));
            checkBounds(mw, minMw, maxMw, perUnit_, earned - marginal);
            return;
        }
        checkBounds(mw, minMw, maxMw, perUnit_, 0);
        for (const auto& segment : curve.segments(minMw, maxMw)) {
            priceScale_ = std::max(priceScale_, std::abs(segment.price));
            checkBounds(std::clamp(mw, segment.fromMw, segment.toMw), segment.fromMw, segment.toMw, perUnit_,
                        earned - sign * segment.price);
        }
    }

    void checkSecurity() {
        if (!solution_.security.empty()) flowPrices_.resize(grid_.branches.size());
        for (const SecurityLimit& limit : solution_.security) {
            const double after =
                solution_.branches[limit.monitored].pFromMw + limit.factor * solution_.branches[limit.outage].pFromMw;
            const double rating = grid_.branches[limit.monitored].ratingAfterOutage();
            checkBounds(after, -rating, rating, perUnit_, limit.price);
            flowPrices_[limit.monitored] += limit.price;
            flowPrices_[limit.outage] += limit.price * limit.factor;
        }
    }

    /// Checks one end's flow and rating, and returns the price that its power carries.
    Complex checkEnd(const Branch& branch, BusSums& bus, Complex power, Complex reported, double shadowPrice) {
        bus.taken += power;
        raise(result_.balance,
              (std::abs(power.real() - reported.real()) + std::abs(power.imag() - reported.imag())) * perUnit_);
        if (branch.rating == unlimited && shadowPrice == 0) return bus.price;
        const Complex limited = grid_.system.flowLimit == FlowLimit::Mva ? power : power.real();
        const double size = std::sqrt(std::norm(limited));
        checkBounds(size, -unlimited, branch.rating, perUnit_, shadowPrice);
        return shadowPrice == 0 ? bus.price : bus.price + limited * (shadowPrice / std::max(size, 1e-9));
    }

    void checkBranch(std::size_t row) {
        const Branch& branch = grid_.branches[row];
        const std::size_t fromRow = rowOf_(branch.from);
        const std::size_t toRow = rowOf_(branch.to);
        if (!branch.inService || !grid_.buses[fromRow].inService || !grid_.buses[toRow].inService) return;
        if (solution_.buses[fromRow].energised != solution_.buses[toRow].energised) result_.balance = unlimited;
        if (!solution_.buses[fromRow].energised) return;
        const BranchState& state = solution_.branches[row];
        BusSums& from = buses_[fromRow];
        BusSums& to = buses_[toRow];
        const double x = usableReactance(branch, solution_.model);
        const double acrossDeg = solution_.buses[fromRow].vaDeg - solution_.buses[toRow].vaDeg;
        double stiffness = base_ / (x * branch.tap);
        double byAngle = toDegrees(state.anglePrice);
        if (ac_) {
            // An ideal transformer, then a pi section: S = |V|^2 conj(y + jb/2) - conj(y) V conj(V at the other end).
            const Complex inner =
                from.voltage * (branch.shiftDeg == 0 ? Complex(1 / branch.tap)
                                                     : std::polar(1 / branch.tap, -toRadians(branch.shiftDeg)));
            const Complex series = Complex(branch.r, x) * (base_ / (branch.r * branch.r + x * x));
            const Complex own = series - Complex(0, base_ * branch.b / 2);
            const Complex fromOwn = own * std::norm(inner);
            const Complex toOwn = own * std::norm(to.voltage);
            const Complex fromCross = -series * inner * std::conj(to.voltage);
            const Complex toCross = -series * to.voltage * std::conj(inner);
            const Complex fromPrice =
                checkEnd(branch, from, fromOwn + fromCross, {state.pFromMw, state.qFromMvar}, state.fromPrice);
            const Complex toPrice = checkEnd(branch, to, toOwn + toCross, {state.pToMw, state.qToMvar}, state.toPrice);
            const double cross = worth(fromPrice, fromCross) + worth(toPrice, toCross);
            from.byMagnitude += 2 * worth(fromPrice, fromOwn) + cross;
            to.byMagnitude += 2 * worth(toPrice, toOwn) + cross;
            byAngle += worth(fromPrice, Complex(0, 1) * fromCross) - worth(toPrice, Complex(0, 1) * toCross);
            stiffness = std::abs(series.real()) + std::abs(series.imag());
        } else {
            const double flow = stiffness * toRadians(acrossDeg - branch.shiftDeg);
            const Complex spread = checkEnd(branch, from, flow, state.pFromMw, state.fromPrice) -
                                   checkEnd(branch, to, -flow, state.pToMw, state.toPrice);
            byAngle += stiffness * (spread.real() + (flowPrices_.empty() ? 0 : flowPrices_[row]));
        }
        checkBounds(acrossDeg, branch.angleMinDeg, branch.angleMaxDeg, toRadians(1),
                    toDegrees(state.anglePrice) * perUnit_);
        from.byAngle += byAngle;
        to.byAngle -= byAngle;
        from.stiffness += std::abs(stiffness);
        to.stiffness += std::abs(stiffness);
    }

    /// Checks the sloped sides of a capability curve, and returns the price that they put on the unit's output.
    Complex checkCapability(const Unit& unit, const UnitState& state) {
        Complex price;
        const double run = unit.capabilityP2Mw - unit.capabilityP1Mw;
        for (const double side : {1.0, -1.0}) {
            const double first = side > 0 ? unit.capabilityQ1MaxMvar : unit.capabilityQ1MinMvar;
            const double rise = (side > 0 ? unit.capabilityQ2MaxMvar : unit.capabilityQ2MinMvar) - first;
            if (rise == 0) continue;
            const double edge = first + (state.pMw - unit.capabilityP1Mw) * rise / run;
            const double own = std::max(side * state.capabilityPrice, 0.0);
            checkBounds(side * (state.qMvar - edge), -unlimited, 0, perUnit_, own);
            price += side * own * Complex(-rise / run, 1);
        }
        return price;
    }

    void checkUnit(const Unit& unit, const UnitState& state, double surcharge) {
        if (!unit.inService) return;
        if (!isLive(unit.bus)) {
            if (grid_.buses[rowOf_(unit.bus)].inService && !unit.isLoad()) result_.balance = unlimited;
            return;
        }
        BusSums& bus = buses_[rowOf_(unit.bus)];
        bus.taken -= Complex(state.pMw, state.qMvar);
        Complex earned = bus.price;
        if (ac_ && unit.hasCapabilityCurve()) earned -= checkCapability(unit, state);
        if (ac_ && unit.hasFixedPowerFactor()) {
            checkBounds(state.qMvar - state.pMw * unit.loadMvarPerMw(), 0, 0, perUnit_, 0);
            earned += earned.imag() * unit.loadMvarPerMw();
        } else if (ac_) {
            checkChoice(unit.reactiveCost, 1, state.qMvar, unit.qMinMvar, unit.qMaxMvar, earned.imag() - surcharge);
        }
        checkChoice(unit.cost, 1, state.pMw, unit.pMinMw, unit.pMaxMw, earned.real());
    }

    void checkLoad(const Load& load, const LoadState& state) {
        if (!load.inService || !isLive(load.bus)) return;
        BusSums& bus = buses_[rowOf_(load.bus)];
        const double scale = grid_.system.loadScale;
        Complex demand = Complex(load.pMw, ac_ ? load.qMvar : 0) * scale;
        if (load.responsive) {
            const Complex perMw(1, ac_ && load.pMw != 0 ? load.qMvar / load.pMw : 0);
            demand = perMw * state.pMw;
            checkChoice(load.bid, -1, state.pMw, load.minMw * scale, load.pMw * scale, -worth(bus.price, perMw));
        }
        bus.taken += demand;
    }

    void checkDcLine(const DcLine& line, const DcLineState& state) {
        if (!line.inService || !isLive(line.from) || !isLive(line.to)) return;
        BusSums& from = buses_[rowOf_(line.from)];
        BusSums& to = buses_[rowOf_(line.to)];
        from.taken += Complex(state.pFromMw, -state.qFromMvar);
        to.taken -= Complex(state.pFromMw * (1 - line.lossShare) - line.lossMw, state.qToMvar);
        checkChoice(line.cost, 1, state.pFromMw, line.pMinMw, line.pMaxMw,
                    to.price.real() * (1 - line.lossShare) - from.price.real());
        if (!ac_) return;
        checkBounds(state.qFromMvar, line.fromQMinMvar, line.fromQMaxMvar, perUnit_, from.price.imag());
        checkBounds(state.qToMvar, line.toQMinMvar, line.toQMaxMvar, perUnit_, to.price.imag());
    }

    void addShunt(const Shunt& shunt) {
        if (!shunt.inService) return;
        BusSums& bus = buses_[rowOf_(shunt.bus)];
        const Complex power = Complex(shunt.gMw, ac_ ? -shunt.bMvar : 0) * std::norm(bus.voltage);
        bus.taken += power;
        bus.byMagnitude += 2 * worth(bus.price, power);
    }

    void checkBus(std::size_t row) {
        const BusState& state = solution_.buses[row];
        if (!state.energised) return;
        const BusSums& bus = buses_[row];
        const double stiffness = bus.stiffness + base_;
        raise(result_.balance, std::abs(bus.taken.real()) * perUnit_);
        raise(result_.balance, std::abs(bus.taken.imag()) * perUnit_);
        raise(result_.stationarity, std::abs(bus.byAngle) / stiffness);
        if (!ac_) return;
        const double price = state.voltagePrice + (extra_.voltage.empty() ? 0 : extra_.voltage[row]);
        raise(result_.stationarity, std::abs(bus.byMagnitude + price * state.vm) / stiffness);
        checkBounds(state.vm, grid_.buses[row].vMin, grid_.buses[row].vMax, 1, state.voltagePrice * perUnit_);
    }

    const Case& grid_;
    const Solution& solution_;
    const Surcharges& extra_;
    BusRows rowOf_;
    double base_;
    double perUnit_ = 1 / base_;
    bool ac_;
    std::vector<BusSums> buses_;
    std::vector<double> flowPrices_; ///< From limits after outages, on each branch's flow before them.
    double priceScale_ = 1;          ///< The largest price or marginal cost.
    Verification result_;
};

} // namespace

Verification verifyOptimum(const Case& grid, const Solution& solution, const Surcharges& extra) {
    return Verifier(grid, solution, extra).run();
}

} // namespace nodal
