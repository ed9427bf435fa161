#pragma once

#include "engine/numeric/block_lu.h"
#include "engine/opf/equations.h"

namespace nodal {

/// The linear system of one interior-point step, for a model with `PerBus` voltage variables at each bus:
///
///     [ H + W   J' ] [ dx      ]     [ r ]          H  second derivative of the Lagrangian
///     [ J       0  ] [ dlambda ] = - [ g ]          W  barrier weights of the bounds and limits
///
/// An injection has one diagonal entry d and touches only its bus's balances, through coefficients a. So its step,
/// (a'dlambda - r) / d, is substituted into them. What is left has the network's own graph, with one block for each
/// bus: its voltage variables, then its prices.
template <int PerBus> class NewtonSystem {
public:
    NewtonSystem(const OpfProblem& problem, const Equations& equations, const BlockPattern& pattern);

    /// `prices` and `weights` cover the variables, then the branch limits.
    /// False if the system is singular.
    bool factor(std::span<const double> x, std::span<const double> lambda, std::span<const double> prices,
                std::span<const double> weights, double costWeight);
    /// `gradient` is r, over the variables; g is the balance.
    void solve(std::span<const double> gradient, std::span<double> dx, std::span<double> dlambda);

private:
    static constexpr int width = 2 * PerBus;
    using Lu = BlockLu<width, Symmetry::Symmetric>;
    using Block = typename Lu::Block;

    void addBranch(int branch, const Curvature& c);
    void addInjection(const Injection& item, double compliance);

    const OpfProblem& problem_;
    const Equations& equations_;
    Lu lu_;
    std::vector<double> compliances_; ///< 1 / d for each injection.
    std::vector<double> packed_;
};

extern template class NewtonSystem<1>;
extern template class NewtonSystem<2>;

} // namespace nodal
