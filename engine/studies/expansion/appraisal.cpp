#include "engine/studies/expansion/appraisal.h"

#include "engine/studies/analysis.h"

#include <fmt/format.h>

namespace nodal {

Appraisal::Appraisal(const Horizon& horizon, Plan chosen)
    : plan(std::move(chosen)), benefits(horizon.years()), investments(benefits), unitGains(horizon.grid().units.size()),
      loadGains(horizon.grid().loads.size()) {
    without = with = {benefits, benefits, benefits, benefits, benefits};
    double allHours = 0;
    for (const Pattern& pattern : horizon.patterns()) allHours += pattern.hours;
    const auto add = [&](Side& side, int year, std::size_t pattern) {
        const Cleared market = horizon.clear(Horizon::builtBy(plan, &side == &with ? year : -1), year, pattern);
        if (!market.state.solution.solved()) {
            failure = fmt::format("Year {}, {}, {} the plan: {}", year + 1,
                                  nameOf(horizon.grid(), refTo(horizon.patterns()[pattern].id)),
                                  &side == &with ? "with" : "without", market.state.solution.message);
            return false;
        }
        const double hours = horizon.patterns()[pattern].hours;
        const Range range = rangeOf(market.state.solution, &BusState::lmp);
        prices = extentOf({range.low, range.high}, prices);
        side.welfare[year] += hours * market.welfare;
        side.rent[year] += hours * market.rent;
        side.spread[year] += hours / allHours * (range.high - range.low);
        side.lostMwh[year] += hours * market.lostMw;
        side.spilledMwh[year] += hours * market.spilledMw;
        const double weight = (&side == &with ? hours : -hours) * horizon.discount(year);
        benefits[year] += weight * market.welfare;
        rentChange += weight * market.rent;
        for (std::size_t row = 0; row < unitGains.size(); ++row) unitGains[row] += weight * market.units[row];
        for (std::size_t row = 0; row < loadGains.size(); ++row) loadGains[row] += weight * market.loads[row];
        return true;
    };
    for (int year = 0; year < horizon.years(); ++year)
        for (std::size_t pattern = 0; pattern < horizon.patterns().size(); ++pattern)
            if (!add(without, year, pattern) || !add(with, year, pattern)) return;
    for (std::size_t i = 0; i < plan.size(); ++i)
        if (plan[i] < horizon.years()) investments[plan[i]] += horizon.candidates()[i].cost * horizon.discount(plan[i]);
}

} // namespace nodal
