#pragma once

#include "engine/results/curves.h"
#include "engine/studies/expansion/horizon.h"

#include <memory>
#include <numeric>
#include <string>
#include <vector>

namespace nodal {

/// What a plan does, against building nothing.
struct Appraisal {
    /// One side of the comparison. Each curve has a number for each year.
    struct Side {
        Curve welfare; ///< $ in the year.
        Curve rent;
        Curve spread; ///< The dearest price less the cheapest, averaged over the year.
        Curve lostMwh;
        Curve spilledMwh;
    };

    /// `failure` is set if a market has no answer.
    Appraisal(const Horizon& horizon, Plan chosen);

    double benefit() const { return std::reduce(benefits.begin(), benefits.end()); }
    double investment() const { return std::reduce(investments.begin(), investments.end()); }

    Plan plan;
    Side without;
    Side with;
    // Discounted, in $.
    Curve benefits;
    Curve investments;
    std::vector<double> unitGains;
    std::vector<double> loadGains;
    double rentChange = 0;
    Range prices;
    std::string failure;
};

/// Adds the figures, tables, charts and warnings. The result's diagram keeps the horizon alive.
void describePlan(const std::shared_ptr<const Horizon>& horizon, const Appraisal& appraisal, Result& result);

} // namespace nodal
