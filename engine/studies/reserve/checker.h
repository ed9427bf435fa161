#pragma once

#include "engine/studies/reserve/switching.h"

#include <numeric>
#include <string>
#include <vector>

namespace nodal {

/// A whole day's answer.
struct DaySchedule {
    Model model = Model::Dc;
    std::vector<HourSchedule> hours;
    std::vector<Action> actions; ///< In the order in which they are made.
    std::vector<Action> rejected;
    double startupCost = 0;
    double lowerBound = -unlimited; ///< On the DC cost, with no limit on switching actions.
    double dcCost = 0;              ///< Of the DC day that it comes from.
    bool cutShort = false;

    double sumOf(double HourSchedule::* part) const {
        return std::accumulate(hours.begin(), hours.end(), 0.0,
                               [part](double sum, const HourSchedule& hour) { return sum + hour.*part; });
    }
    double cost() const {
        return startupCost + sumOf(&HourSchedule::energyCost) + sumOf(&HourSchedule::reserveCost) +
               sumOf(&HourSchedule::securityCost);
    }
};

/// The state in which an hour's switching is done: that of the hour before, or for the first hour its own.
Case stateBefore(const ReserveMarket& market, const std::vector<HourSchedule>& hours, std::size_t hour);

/// Every rule that a schedule breaks, in words; empty if it keeps them all and its costs are as it says. It shares no
/// equation with the optimisers: it reads the units' own data, and runs a power flow of every hour and outage.
std::vector<std::string> checkSchedule(const ReserveMarket& market, const DaySchedule& day, bool mustBeStable);

} // namespace nodal
