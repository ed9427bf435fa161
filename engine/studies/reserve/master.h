#pragma once

#include "engine/studies/reserve/hour_costs.h"

#include <functional>
#include <set>
#include <utility>
#include <vector>

namespace nodal {

/// What the AC model and the simulations have sent back. Topologies are indices of the market's.
struct Feedback {
    struct Move {
        std::size_t hour = 0; ///< At whose start it is made.
        std::size_t from = 0;
        std::size_t to = 0;

        auto operator<=>(const Move&) const = default;
    };

    std::set<Move> forbiddenMoves;
    /// Hours that the AC model cannot serve with these machines or fewer.
    std::set<Choice> tooFew;
};

/// The master's answer. With fractions, an hour may have several choices.
struct Proposal {
    std::vector<Choice> choices; ///< Empty if none was found.
    double bound = -unlimited;   ///< On the DC cost of any day that obeys the feedback.
};

/// The mixed-integer program that ties the hours together: commitment, ramps and topology, with each hour's cost
/// bounded by its floors and cuts.
///
/// A cut holds under one topology only. So each topology that is `modelled` for an hour gets its own copy of the
/// stance, scaled by the choice of that topology; this is the convex hull, and needs no big M. The others have only
/// their floor.
struct Master {
    const ReserveMarket& market;
    const HourCosts& costs;
    std::vector<std::size_t> topologies;
    std::set<std::pair<std::size_t, std::size_t>> modelled; ///< Hours and topologies.
    std::set<Choice> infeasible;                            ///< In the DC model.

    Proposal relax(const std::function<bool()>& enough) const;
    Proposal solve(const Feedback& feedback, double gapDollars, const std::function<bool()>& enough) const;
};

} // namespace nodal
