#pragma once

#include "engine/studies/reactive/criteria.h"
#include "engine/studies/study.h"

namespace nodal {

/// Every solution of one run of the lexicographic method.
struct Lexicographic {
    using Found = std::shared_ptr<const Attained>;
    struct CurvePoint {
        double cap = 0;
        Found found;
    };

    Case grid;       ///< The operator's case, with loads that respond to price fixed at what they buy at least cost.
    Solution failed; ///< Why there is no `result`.
    std::vector<Problem> warnings;
    Aim aim; ///< With the caps that were used.
    bool profileCapGiven = false;
    bool reserveCapGiven = false;

    Found leastCost;
    Found leastProfile;
    Found leastReserve;
    Found edge;    ///< The least reserve index under the profile cap.
    Found halfway; ///< The least cost under the profile cap alone.
    Found result;
    std::vector<CurvePoint> frontier;  ///< The least reserve index against the profile cap.
    std::vector<CurvePoint> costCurve; ///< The least cost against the reserve cap, under the profile cap.

    std::map<Aim, Found> solved; ///< Lets a run that differs only in its caps skip most of the work.
};

/// Without a `goal` it is the paper's method, which chooses each cap that the case leaves open. With one, only the
/// caps that the case gives apply. Throws InputError if a contract cannot be met.
Lexicographic runLexicographic(const Case& grid, std::optional<Goal> goal, const Lexicographic* earlier,
                               Progress& progress, const std::stop_token& stop);

} // namespace nodal
