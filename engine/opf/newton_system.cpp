#include "engine/opf/newton_system.h"

namespace nodal {
namespace {

constexpr double regularisation = 1e-10;

} // namespace

template <int PerBus>
NewtonSystem<PerBus>::NewtonSystem(const OpfProblem& problem, const Equations& equations, const BlockPattern& pattern)
    : problem_(problem), equations_(equations), lu_(pattern), compliances_(problem.injections.size()),
      packed_(width * problem.network.buses.size()) {}

template <int PerBus> void NewtonSystem<PerBus>::addBranch(int branch, const Curvature& c) {
    const Network::Link& link = problem_.network.branches[branch];
    const auto& [pf, qf, pt, qt] = equations_.branches[branch].slope;
    Block from;
    Block to;
    Block across;
    // clang-format off
    if constexpr (PerBus == 2) {
        from   <<  c.angleAngle,  c.angleFrom,  pf.angle,  qf.angle,
                   c.angleFrom,   c.fromFrom,   pf.from,   qf.from,
                   pf.angle,      pf.from,      0,         0,
                   qf.angle,      qf.from,      0,         0;
        to     <<  c.angleAngle, -c.angleTo,   -pt.angle, -qt.angle,
                  -c.angleTo,     c.toTo,       pt.to,     qt.to,
                  -pt.angle,      pt.to,        0,         0,
                  -qt.angle,      qt.to,        0,         0;
        across << -c.angleAngle,  c.angleTo,    pt.angle,  qt.angle,
                  -c.angleFrom,   c.fromTo,     pt.from,   qt.from,
                  -pf.angle,      pf.to,        0,         0,
                  -qf.angle,      qf.to,        0,         0;
    } else {
        from   <<  c.angleAngle,  pf.angle,
                   pf.angle,      0;
        to = from;
        across = -from;
    }
    // clang-format on
    lu_.diagonal(link.from) += from;
    lu_.diagonal(link.to) += to;
    lu_.addToEdge(branch, across);
}

template <int PerBus> void NewtonSystem<PerBus>::addInjection(const Injection& item, double compliance) {
    Block& block = lu_.diagonal(item.bus);
    block(PerBus, PerBus) -= item.p * item.p * compliance;
    if constexpr (PerBus == 2) {
        block(2, 3) -= item.p * item.q * compliance;
        block(3, 2) -= item.p * item.q * compliance;
        block(3, 3) -= item.q * item.q * compliance;
    }
    if (item.farBus < 0) return;
    lu_.diagonal(item.farBus)(PerBus, PerBus) -= item.farP * item.farP * compliance;
    Block across = Block::Zero();
    across(PerBus, PerBus) = -item.p * item.farP * compliance;
    lu_.addToEdge(static_cast<int>(problem_.network.branches.size()) + item.device, across);
}

template <int PerBus>
bool NewtonSystem<PerBus>::factor(std::span<const double> x, std::span<const double> lambda,
                                  std::span<const double> prices, std::span<const double> weights, double costWeight) {
    const Network& network = problem_.network;
    lu_.setZero();
    for (int bus = 0; bus < network.busCount(); ++bus) {
        Block& block = lu_.diagonal(bus);
        for (int part = 0; part < PerBus; ++part) {
            block(part, part) = weights[PerBus * bus + part] + regularisation;
            block(PerBus + part, PerBus + part) = -regularisation;
        }
        if constexpr (PerBus == 2) {
            const Complex shunt = 2.0 * std::conj(network.buses[bus].shunt);
            block(1, 1) += shunt.real() * lambda[2 * bus] + shunt.imag() * lambda[2 * bus + 1];
            block(1, 2) = block(2, 1) = shunt.real() * x[2 * bus + 1];
            block(1, 3) = block(3, 1) = shunt.imag() * x[2 * bus + 1];
        }
    }
    // Turning all of an island's angles together changes nothing, so any weight on one of them holds it still.
    for (const int reference : network.references) lu_.diagonal(reference)(0, 0) += 1;

    const auto limitPrices = prices.subspan(problem_.variableCount());
    const auto limitWeights = weights.subspan(problem_.variableCount());
    for (int k = 0; k < std::ssize(network.branches); ++k) {
        Curvature curvature = equations_.curvature(k, x, lambda, limitPrices);
        for (int i = problem_.firstLimit[k]; i < problem_.firstLimit[k + 1]; ++i)
            curvature.addOuter(limitWeights[i], equations_.limitSlopes[i]);
        addBranch(k, curvature);
    }
    for (std::size_t k = 0; k < compliances_.size(); ++k) {
        const std::size_t variable = problem_.voltageCount() + k;
        const Injection& item = problem_.injections[k];
        compliances_[k] = 1 / (costWeight * item.curvature(x[variable]) + weights[variable] + 1e-8);
        addInjection(item, compliances_[k]);
    }
    return lu_.factor();
}

template <int PerBus>
void NewtonSystem<PerBus>::solve(std::span<const double> gradient, std::span<double> dx, std::span<double> dlambda) {
    const int buses = problem_.network.busCount();
    const std::size_t first = problem_.voltageCount();
    for (int bus = 0; bus < buses; ++bus) {
        for (int part = 0; part < PerBus; ++part) {
            packed_[width * bus + part] = -gradient[PerBus * bus + part];
            packed_[width * bus + PerBus + part] = -equations_.balance[PerBus * bus + part];
        }
    }
    for (std::size_t k = 0; k < compliances_.size(); ++k) {
        const Injection& item = problem_.injections[k];
        const double drift = gradient[first + k] * compliances_[k];
        packed_[width * item.bus + PerBus] -= item.p * drift;
        if constexpr (PerBus == 2) packed_[width * item.bus + 3] -= item.q * drift;
        if (item.farBus >= 0) packed_[width * item.farBus + PerBus] -= item.farP * drift;
    }
    lu_.solve(packed_);
    for (int bus = 0; bus < buses; ++bus) {
        for (int part = 0; part < PerBus; ++part) {
            dx[PerBus * bus + part] = packed_[width * bus + part];
            dlambda[PerBus * bus + part] = packed_[width * bus + PerBus + part];
        }
    }
    for (std::size_t k = 0; k < compliances_.size(); ++k)
        dx[first + k] = (earnings(problem_, problem_.injections[k], dlambda) - gradient[first + k]) * compliances_[k];
}

template class NewtonSystem<1>;
template class NewtonSystem<2>;

} // namespace nodal
