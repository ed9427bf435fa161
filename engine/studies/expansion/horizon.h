#pragma once

#include "engine/opf/quick_market.h"
#include "engine/results/result.h"
#include "engine/search/timing.h"

#include <string>
#include <vector>

namespace nodal {

/// For each of a Horizon's candidates, the year from 0 in which it first serves; the number of years for never.
using Plan = search::Timing;
/// For each candidate, whether it serves.
using Built = std::vector<bool>;

/// One market's answer, with each user's part in it. Money is per hour.
struct Cleared {
    SolvedCase state;          ///< Lost load is taken off its loads, and what is new is highlighted.
    std::vector<double> units; ///< Each one's profit.
    std::vector<double> loads; ///< What each one's demand is worth, less what it pays or loses.
    double welfare = 0;
    double rent = 0;
    double lostMw = 0;
    double spilledMw = 0;
};

/// The markets of all years and patterns, with any candidates built. Any number of threads may use it.
class Horizon {
public:
    /// Throws InputError.
    explicit Horizon(Case source);

    const Case& grid() const { return grid_; }
    int years() const { return grid_.expansion.years; }
    /// Those that are allowed, or that occur.
    const std::vector<Candidate>& candidates() const { return candidates_; }
    const std::vector<Pattern>& patterns() const { return patterns_; }
    std::string labelOf(std::size_t candidate) const;
    double discount(int year) const;

    Plan nothing() const { return Plan(candidates_.size(), years()); }
    static Built builtBy(const Plan& plan, int year);
    double discountedCost(const Plan& plan) const;

    /// Its load can be shed, and its units' least output spilled, at the value of lost load.
    QuickMarket market(const Built& built, int year, std::size_t pattern) const;
    Cleared clear(const Built& built, int year, std::size_t pattern) const;

private:
    Case caseOf(int year, const Pattern& pattern) const;

    Case grid_;
    std::vector<Candidate> candidates_;
    std::vector<Pattern> patterns_;
    std::vector<Case> markets_; ///< By year, then pattern, with nothing built.
};

} // namespace nodal
