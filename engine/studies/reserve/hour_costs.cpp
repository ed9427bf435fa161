#include "engine/studies/reserve/hour_costs.h"

#include "engine/numeric/parallel.h"
#include "engine/studies/reserve/dc_hour.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <set>
#include <tuple>
#include <utility>

namespace nodal {

struct HourCosts::Lane {
    Lane(const ReserveMarket& market, Topology topology) : hour(program, market, topology) {}

    LinearProgram program;
    DcHour hour;
};

HourCosts::HourCosts(const ReserveMarket& market, int threads, std::stop_token stop)
    : market_(market), threads_(threads), stop_(std::move(stop)),
      entries_(market.hours(), std::vector<Entry>(market.topologies.size())), lanes_(market.topologies.size()),
      surveyed_(lanes_.size()) {}

HourCosts::~HourCosts() = default;

HourCosts::Lane& HourCosts::lane(std::size_t topology) {
    if (!lanes_[topology]) lanes_[topology] = std::make_unique<Lane>(market_, market_.topologies[topology]);
    return *lanes_[topology];
}

std::optional<Cut> HourCosts::solve(std::size_t hour, std::size_t topology, const Stance& lowest, const Stance& highest,
                                    const std::stop_token& stop) {
    auto& [program, model] = lane(topology);
    model.setHour(hour);
    model.setStance(lowest, highest);
    do {
        if (!program.solve(stop)) return std::nullopt;
    } while (model.refine());
    Cut cut{program.objective(), {}};
    for (std::size_t i = 0; i < lowest.size(); ++i) {
        cut.slopes.push_back(program.boundPrice(model.stanceVariable(i)));
        cut.constant -= cut.slopes.back() * program.value(model.stanceVariable(i));
    }
    return cut;
}

/// Branch and bound on which machines run. A large fleet gets only the relaxation, which is then close anyway.
void HourCosts::findFloor(std::size_t hour, std::size_t topology) {
    Entry& found = entries_[hour][topology];
    const std::size_t count = market_.machines.size();
    std::multimap<double, std::pair<Stance, Stance>> open{
        {-unlimited, {Stance(market_.stanceSize(), 0), Stance(market_.stanceSize(), 1)}}};
    found.floor = unlimited;
    for (int nodes = count <= 8 ? 25 : 1; nodes > 0 && !open.empty() && open.begin()->first < found.floor; --nodes) {
        auto [lowest, highest] = std::move(open.extract(open.begin()).mapped());
        const auto cut = solve(hour, topology, lowest, highest, stop_);
        if (!cut) continue;
        found.cuts.push_back(*cut);
        const Stance at = lane(topology).hour.read(false).stance;
        const auto doubt = [&](std::size_t i) { return std::min(at[i], 1 - at[i]); };
        const auto most = largest(count, 1, doubt);
        if (most.empty() || doubt(most[0]) < 1e-6) {
            found.floor = std::min(found.floor, cut->at(at));
            continue;
        }
        for (const double side : {1.0, 0.0}) {
            lowest[most[0]] = highest[most[0]] = side;
            open.emplace(cut->at(at), std::pair(lowest, highest));
        }
    }
    if (!open.empty()) found.floor = std::min(found.floor, open.begin()->first);
}

std::vector<std::size_t> HourCosts::survey(const std::vector<std::size_t>& topologies,
                                           const std::function<bool()>& enough) {
    // In order of load, so that each solve starts near its answer.
    std::vector<std::size_t> hours;
    for (std::size_t hour = 0; hour < market_.hours(); ++hour)
        if (market_.twins[hour] == hour) hours.push_back(hour);
    std::ranges::stable_sort(hours, {}, [this](std::size_t hour) { return market_.grid.profile.curve()[hour]; });
    parallelFor(topologies.size(), threads_, stop_, [&](std::size_t i) {
        if (surveyed_[topologies[i]] != 0 || (i > 0 && enough())) return;
        for (const std::size_t hour : hours) findFloor(hour, topologies[i]);
        surveyed_[topologies[i]] = stop_.stop_requested() ? 0 : 1;
    });
    std::vector<std::size_t> done;
    std::ranges::copy_if(topologies, std::back_inserter(done),
                         [this](std::size_t topology) { return surveyed_[topology] != 0; });
    return done;
}

const HourCosts::Known* HourCosts::find(const Choice& choice) const {
    const auto& known = entry(choice.hour, choice.topology).known;
    const auto found = known.find(choice.stance);
    return found == known.end() ? nullptr : &found->second;
}

double HourCosts::estimate(const Choice& choice) const {
    if (const Known* known = find(choice)) return known->cost;
    double bound = floor(choice.hour, choice.topology);
    for (const Cut& cut : cuts(choice.hour, choice.topology)) bound = std::max(bound, cut.at(choice.stance));
    return bound;
}

bool HourCosts::learn(const std::vector<Choice>& choices) {
    std::vector<std::set<Choice>> byTopology(lanes_.size());
    for (const Choice& choice : choices)
        if (find(choice) == nullptr)
            byTopology[choice.topology].insert({market_.twins[choice.hour], choice.topology, choice.stance});
    std::erase_if(byTopology, [](const auto& work) { return work.empty(); });
    parallelFor(byTopology.size(), threads_, stop_, [&](std::size_t i) {
        for (const auto& [hour, topology, stance] : byTopology[i]) {
            // At a corner many cuts are tight, and most are weak elsewhere. A step towards the middle picks a strong
            // one.
            Stance inside = stance;
            for (std::size_t k = 0; k < inside.size(); ++k)
                inside[k] = std::lerp(inside[k], std::ldexp(0.5, -static_cast<int>(k / market_.machines.size())), 1e-4);
            const auto strong = solve(hour, topology, inside, inside, stop_);
            const auto tight = solve(hour, topology, stance, stance, stop_);
            if (stop_.stop_requested()) return;
            Entry& found = entries_[hour][topology];
            Known& known = found.known[stance];
            if (!strong || !tight) continue;
            known.cost = tight->at(stance);
            std::tie(known.imbalanceMw, known.imbalanceBus) = lane(topology).hour.imbalance();
            known.normal = lane(topology).hour.read(false).normal;
            found.cuts.push_back(*strong);
            if (strong->at(stance) < known.cost - 1e-7 * std::abs(known.cost)) found.cuts.push_back(*tight);
        }
    });
    return !byTopology.empty();
}

std::vector<HourSchedule> HourCosts::scheduleWithRamps(const std::vector<Choice>& day) const {
    LinearProgram program;
    std::deque<DcHour> hours;
    for (const Choice& choice : day) {
        DcHour& hour = hours.emplace_back(program, market_, market_.topologies[choice.topology]);
        Stance lowest = choice.stance;
        Stance highest = choice.stance;
        for (std::size_t i = 0; i < market_.machines.size(); ++i) {
            if (market_.machines[i].slowIndex < 0) continue;
            const std::size_t share = market_.shareAt(i);
            lowest[share] = 0;
            highest[share] = 1;
            const double step = market_.machines[i].rampMw / market_.machines[i].rangeMw();
            if (choice.hour > 0)
                program.addRow({{hour.stanceVariable(share), 1}, {hours[choice.hour - 1].stanceVariable(share), -1}},
                               -step, step);
        }
        hour.setHour(choice.hour);
        hour.setStance(lowest, highest);
    }
    for (bool refined = true; refined;) {
        if (!program.solve()) return {};
        refined = false;
        for (DcHour& hour : hours) refined = hour.refine() || refined;
    }
    std::vector<HourSchedule> schedules;
    for (DcHour& hour : hours) {
        if (hour.imbalance().first != 0) return {};
        schedules.push_back(hour.read(true));
    }
    return schedules;
}

std::vector<HourSchedule> HourCosts::schedule(const std::vector<Choice>& day) {
    if (market_.slowCount > 0) return scheduleWithRamps(day);
    std::vector<HourSchedule> schedules;
    for (const auto& [hour, topology, stance] : day) {
        if (!solve(hour, topology, stance, stance, {}) || lane(topology).hour.imbalance().first != 0) return {};
        schedules.push_back(lane(topology).hour.read(true));
    }
    return schedules;
}

} // namespace nodal
