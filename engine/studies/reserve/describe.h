#pragma once

#include "engine/studies/reserve/scheduler.h"

#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace nodal {

/// The days that the study sets side by side.
struct ReserveOutcome {
    struct Variant {
        std::string key;
        std::string name;
        DaySchedule day;
        std::vector<BoundsAt> bounds;
    };

    std::shared_ptr<const ReserveMarket> market;
    std::vector<Variant> variants; ///< Each has more rules or freedom than the last, and the last is the answer.
    std::vector<std::pair<std::size_t, DaySchedule>> byLines; ///< DC days, by the number of switchable lines.
};

/// Weighted by load.
double meanPriceOf(const ReserveMarket& market, const HourSchedule& schedule, std::size_t hour);
double meanPriceOf(const ReserveMarket& market, const DaySchedule& day);
/// The highest among the machines that hold that reserve.
double reservePriceOf(const HourSchedule& schedule, bool up);
/// "Open 2-4".
std::string labelOf(const ReserveMarket& market, const Action& action);

void addReserveTables(const ReserveOutcome& outcome, Result& result);
std::vector<Chart> reserveCharts(const ReserveOutcome& outcome);
Chart boundsChart(const std::vector<ReserveOutcome::Variant>& variants);

} // namespace nodal
