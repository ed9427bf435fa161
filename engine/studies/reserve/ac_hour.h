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

/// An hour in the AC model, with the integers of a DC answer. Empty if it, or any state after an outage, has no answer.
///
/// The normal state and the outages that shape it are islands of one nonlinear program, tied by the reserves. With
/// outputs and reserves fixed, each outage is then an OPF of its own, which gives its true cost. Outages that turn out
/// to cost something join the program, and it is solved again.
std::optional<HourSchedule> solveAcHour(const ReserveMarket& market, std::size_t hour, const HourSchedule& dc,
                                        const Corridor& corridor, const std::stop_token& stop);

} // namespace nodal
