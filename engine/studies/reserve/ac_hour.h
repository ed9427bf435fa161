#pragma once

#include "engine/studies/reserve/market.h"

#include <optional>
#include <stop_token>
#include <vector>

namespace nodal {

/// The least and the most that each machine may make.
using Corridor = std::vector<Range>;

/// What keeps the hours of a DC day within their ramps if each is solved again by itself: a machine may use half of
/// what each of its two ramps has to spare.
Corridor corridorOf(const ReserveMarket& market, const std::vector<HourSchedule>& day, std::size_t hour);

struct AcHour {
    std::optional<HourSchedule> schedule; ///< Empty if the hour, or any state after an outage, has no answer.
    std::vector<Shortfall> shortfalls;    ///< Where that state fails, if it is known.
};

/// The machines that are off and nearest to any of these buses, in branches.
std::vector<std::size_t> nearestIdle(const ReserveMarket& market, const Stance& stance,
                                     const std::vector<Shortfall>& shortfalls);

/// An hour in the AC model, with the integers of a DC answer.
///
/// The normal state and the outages that shape it are islands of one nonlinear program, tied by the reserves. With
/// outputs and reserves fixed, each outage is then an OPF of its own, which gives its true cost. Outages that turn out
/// to cost something join the program, and it is solved again.
AcHour solveAcHour(const ReserveMarket& market, std::size_t hour, const HourSchedule& dc, const Corridor& corridor,
                   const std::stop_token& stop);

} // namespace nodal
