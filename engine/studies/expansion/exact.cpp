#include "engine/studies/expansion/valuer.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <stop_token>

namespace nodal {

namespace {

/// The best plan of the listed candidates. A set of them is a number, with a bit for each.
///     best(year, set) = benefit(year, set) + the greatest, over its subsets, of best(year - 1, subset) - cost of the
///     rest
Plan bestAmong(const Horizon& horizon, Valuer& valuer, const std::vector<std::size_t>& list) {
    const std::size_t sets = std::size_t{1} << list.size();
    std::vector<double> best(sets, -unlimited);
    best[0] = 0;
    std::vector<std::vector<std::size_t>> before(horizon.years(), std::vector<std::size_t>(sets));
    for (int year = 0; year < horizon.years(); ++year) {
        std::vector<Valuer::State> states(sets, {Built(horizon.candidates().size()), year});
        std::iota(before[year].begin(), before[year].end(), 0);
        for (std::size_t i = 0; i < list.size(); ++i) {
            const std::size_t bit = std::size_t{1} << i;
            const double cost =
                horizon.candidates()[list[i]].cost * horizon.discount(year) + 1; // The dollar breaks ties.
            for (std::size_t set = bit; set < sets; set = (set + 1) | bit) {
                states[set].first[list[i]] = true;
                if (best[set ^ bit] - cost < best[set]) continue;
                best[set] = best[set ^ bit] - cost;
                before[year][set] = before[year][set ^ bit];
            }
        }
        std::ranges::transform(best, valuer.benefits(states), best.begin(), std::plus{});
    }
    Plan plan = horizon.nothing();
    auto set = static_cast<std::size_t>(std::ranges::max_element(best) - best.begin());
    for (int year = horizon.years() - 1; year >= 0; set = before[year--][set])
        for (std::size_t i = 0; i < list.size(); ++i)
            if (((set >> i) & 1U) != 0) plan[list[i]] = year;
    return plan;
}

/// The candidate off the list whose benefit beside a plan, from its best year on, is the greatest multiple of its cost.
std::size_t mostPromising(const Horizon& horizon, Valuer& valuer, const std::vector<std::size_t>& list,
                          const Plan& plan) {
    const std::size_t count = horizon.candidates().size();
    std::vector<Valuer::State> states;
    for (std::size_t candidate = 0; candidate <= count; ++candidate) {
        for (int year = 0; year < horizon.years(); ++year) {
            states.emplace_back(Horizon::builtBy(plan, year), year);
            if (candidate < count) states.back().first[candidate] = true;
        }
    }
    const std::vector<double> gains = valuer.benefits(states);
    std::vector<double> yields(count, -unlimited);
    for (std::size_t candidate = 0; candidate < count; ++candidate) {
        if (std::ranges::find(list, candidate) != list.end()) continue;
        double sum = 0;
        yields[candidate] = std::numeric_limits<double>::lowest();
        for (int year = horizon.years() - 1; year >= 0; --year) {
            sum += gains[candidate * horizon.years() + year] - gains[count * horizon.years() + year];
            yields[candidate] =
                std::max(yields[candidate],
                         std::round(sum) / (horizon.candidates()[candidate].cost * horizon.discount(year) + 1));
        }
    }
    return static_cast<std::size_t>(std::ranges::max_element(yields) - yields.begin());
}

} // namespace

ExactPlan planExactly(const Horizon& horizon, Valuer& valuer, const std::function<void(const ExactPlan&)>& watcher,
                      const std::stop_token& stop) {
    ExactPlan found{horizon.nothing(), 0, {}, {}};
    const std::size_t most = std::min<std::size_t>(horizon.grid().expansion.shortlist, horizon.candidates().size());
    for (std::vector<std::size_t> list; list.size() < most;) {
        list.push_back(mostPromising(horizon, valuer, list, list.size() % 3 == 2 ? horizon.nothing() : found.plan));
        const Plan plan = bestAmong(horizon, valuer, list);
        const double value = valuer.values({plan})[0];
        if (stop.stop_requested()) break;
        found.plan = plan;
        found.value = value;
        found.shortlist = list;
        found.values.push_back(value);
        if (watcher) watcher(found);
    }
    std::ranges::sort(found.shortlist);
    return found;
}

} // namespace nodal
