#pragma once

#include "engine/network/solution.h"

#include <stop_token>

// The three objectives of Yousefi, Seifi and Ghazi-zadeh, and the AC OPF that minimises one under caps on the others.
namespace nodal {

enum class Goal : std::uint8_t {
    Cost,    ///< F1: of the units.
    Profile, ///< F2: the sum over buses of weight x (V - target)^2.
    Reserve  ///< F3: the sum over units of (Q / (Qmax - Qmin))^2.
};

struct Aim {
    Goal goal = Goal::Cost;
    double profileCap = unlimited;
    double reserveCap = unlimited;
    auto operator<=>(const Aim&) const = default;
};

struct Attained {
    Solution solution; ///< It has prices only if the goal is cost: other multipliers are not money.
    double cost = 0;
    double profile = 0;
    double reserve = 0;
    double profileCapPrice = 0; ///< $/h saved for each unit that the cap is raised.
    double reserveCapPrice = 0;
};

/// Solved only if it passes `verifyOptimum`. It starts from `near`, which may be null.
Attained attain(const Case& grid, const Aim& aim, const Solution* near, const std::stop_token& stop = {});

} // namespace nodal
