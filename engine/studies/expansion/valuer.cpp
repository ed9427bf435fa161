#include "engine/studies/expansion/valuer.h"

#include "engine/numeric/parallel.h"

#include <algorithm>
#include <numeric>

namespace nodal {

double Valuer::yearlyCost(const State& state, bool limited) const {
    double sum = 0;
    for (std::size_t pattern = 0; pattern < horizon_.patterns().size(); ++pattern) {
        QuickMarket market = horizon_.market(state.first, state.second, pattern);
        for (std::size_t row = 0; !limited && row < market.grid.branches.size(); ++row) {
            Branch& branch = market.grid.branches[row];
            branch.rating = branch.emergencyRating = branch.angleMaxDeg = unlimited;
            branch.angleMinDeg = -unlimited;
        }
        sum += horizon_.patterns()[pattern].hours * market.variableCost().value_or(unlimited);
    }
    return sum * horizon_.discount(state.second);
}

std::vector<double> Valuer::benefits(const std::vector<State>& states) {
    const Built none(horizon_.candidates().size());
    std::vector<decltype(known_)::iterator> missing;
    const auto need = [&](const State& state) {
        const auto [entry, added] = known_.try_emplace(state, unlimited);
        if (added) missing.push_back(entry);
        return entry;
    };
    std::vector<const double*> without;
    without.reserve(horizon_.years());
    for (int year = 0; year < horizon_.years(); ++year) without.push_back(&need({none, year})->second);
    std::vector<const double*> with;
    with.reserve(states.size());
    for (const State& state : states) with.push_back(&need(state)->second);
    asked_ += states.size();
    parallelFor(missing.size(), threads_, stop_,
                [&](std::size_t i) { missing[i]->second = yearlyCost(missing[i]->first, true); });
    std::vector<double> gains(states.size());
    for (std::size_t i = 0; i < states.size(); ++i)
        gains[i] = *with[i] < unlimited ? *without[states[i].second] - *with[i] : -unlimited;
    return gains;
}

std::vector<double> Valuer::values(const std::vector<Plan>& plans) {
    std::vector<State> states;
    for (const Plan& plan : plans)
        for (int year = 0; year < horizon_.years(); ++year) states.emplace_back(Horizon::builtBy(plan, year), year);
    const std::vector<double> gains = benefits(states);
    std::vector<double> net;
    for (auto first = gains.begin(); const Plan& plan : plans) {
        // Rounding must not make a free and useless candidate look worth building.
        const auto builds =
            static_cast<double>(std::ranges::count_if(plan, [this](int year) { return year < horizon_.years(); }));
        net.push_back(std::accumulate(first, first + horizon_.years(), -horizon_.discountedCost(plan) - builds));
        first += horizon_.years();
    }
    return net;
}

double Valuer::withoutCongestion() const {
    const std::size_t count = horizon_.candidates().size();
    Built lines(count);
    for (std::size_t i = 0; i < count; ++i) lines[i] = horizon_.candidates()[i].type != CandidateType::Shifter;
    double sum = 0;
    for (int year = 0; year < horizon_.years(); ++year)
        sum += yearlyCost({Built(count), year}, true) - yearlyCost({lines, year}, false);
    return std::max(sum, 0.0);
}

} // namespace nodal
