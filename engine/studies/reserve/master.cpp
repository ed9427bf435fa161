#include "engine/studies/reserve/master.h"

#include "engine/numeric/linear_program.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace nodal {

namespace {

using Terms = LinearProgram::Terms;

class Program {
public:
    Program(const Master& master, const Feedback& feedback)
        : master_(master), market_(master.market), count_(market_.machines.size()),
          stances_(market_.hours(), std::vector<int>(market_.stanceSize())), picks_(market_.hours()),
          copies_(market_.hours()) {
        for (std::size_t i = 0; i < count_; ++i) addMachine(i);
        for (std::size_t hour = 0; hour < market_.hours(); ++hour) addHour(hour);
        for (const Choice& choice : master.infeasible) exclude(choice, true);
        for (const Choice& choice : feedback.tooFew) exclude(choice, false);
        forbid(feedback.forbiddenMoves);
    }

    Proposal relax(const std::function<bool()>& enough) {
        if (!program_.solveUntil(enough)) return {};
        Proposal proposal{{}, program_.objective()};
        for (std::size_t hour = 0; hour < picks_.size(); ++hour) {
            for (const auto& [topology, pick] : picks_[hour]) {
                if (program_.value(pick) < 0.02) continue;
                const bool copied = copies_[hour].contains(topology);
                Stance stance;
                for (const int variable : copied ? copies_[hour][topology] : stances_[hour])
                    stance.push_back(std::clamp(
                        std::round(1e4 * program_.value(variable) / (copied ? program_.value(pick) : 1)) / 1e4, 0.0,
                        1.0));
                // Rounding must not leave a machine freer than it is on, or above what it is free to make.
                for (std::size_t i = 0; i < count_; ++i) {
                    stance[market_.freeAt(i)] = std::min(stance[market_.freeAt(i)], stance[i]);
                    if (market_.machines[i].slowIndex >= 0)
                        stance[market_.shareAt(i)] = std::min(stance[market_.shareAt(i)], stance[market_.freeAt(i)]);
                }
                proposal.choices.push_back({hour, topology, std::move(stance)});
            }
        }
        return proposal;
    }

    Proposal solve(double gapDollars, const std::function<bool()>& enough) {
        const auto [x, bound] = program_.solveMixed(whole_, gapDollars, 400, enough);
        Proposal proposal{{}, bound};
        for (std::size_t hour = 0; hour < picks_.size() && !x.empty(); ++hour) {
            Choice& choice = proposal.choices.emplace_back(Choice{hour, 0, Stance(market_.stanceSize())});
            for (const auto& [topology, pick] : picks_[hour])
                if (x[pick] > 0.5) choice.topology = topology;
            for (std::size_t i = 0; i < count_; ++i) {
                const bool on = x[stances_[hour][i]] > 0.5;
                const bool free = on &&
                                  (hour == 0 ? market_.unitOf(i).hoursBefore > 0 : x[stances_[hour - 1][i]] > 0.5) &&
                                  (hour + 1 == picks_.size() || x[stances_[hour + 1][i]] > 0.5);
                choice.stance[i] = on ? 1 : 0;
                choice.stance[market_.freeAt(i)] = free ? 1 : 0;
                if (free && market_.machines[i].slowIndex >= 0)
                    choice.stance[market_.shareAt(i)] = std::clamp(x[stances_[hour][market_.shareAt(i)]], 0.0, 1.0);
            }
        }
        return proposal;
    }

private:
    /// Rajan and Takriti's rows for minimum times, which are the tightest there are.
    void addMachine(std::size_t i) {
        const Unit& unit = market_.unitOf(i);
        std::vector<int> starts;
        std::vector<int> stops;
        for (std::size_t hour = 0; hour < market_.hours(); ++hour) {
            const auto forced = market_.forced(i, hour);
            const int on = stances_[hour][i] =
                program_.addVariable(forced.value_or(false) ? 1 : 0, forced.value_or(true) ? 1 : 0);
            whole_.push_back(on);
            starts.push_back(program_.addVariable(0, 1, unit.startupCost));
            stops.push_back(program_.addVariable(0, 1, unit.shutdownCost));
            Terms change{{on, 1}, {starts[hour], -1}, {stops[hour], 1}};
            if (hour > 0) change.emplace_back(stances_[hour - 1][i], -1);
            const double before = hour == 0 && unit.hoursBefore > 0 ? 1 : 0;
            program_.addRow(change, before, before);
            const auto lately = [&](const std::vector<int>& events, int hours, double sign) {
                Terms terms{{on, sign}};
                for (std::size_t back = 0; back <= hour && std::cmp_less(back, std::max(hours, 1)); ++back)
                    terms.emplace_back(events[hour - back], 1);
                return terms;
            };
            program_.addRow(lately(starts, unit.minUpHours, -1), -unlimited, 0);
            program_.addRow(lately(stops, unit.minDownHours, 1), -unlimited, 1);
        }
        for (std::size_t hour = 0; hour < market_.hours(); ++hour) {
            const int on = stances_[hour][i];
            const int free = stances_[hour][market_.freeAt(i)] = program_.addVariable(0, 1);
            Terms pinned{{free, 1}, {on, -1}, {starts[hour], 1}};
            if (hour + 1 < market_.hours() && unit.minUpHours > 1) pinned.emplace_back(stops[hour + 1], 1);
            else if (hour + 1 < market_.hours())
                program_.addRow({{free, 1}, {on, -1}, {stops[hour + 1], 1}}, -unlimited, 0);
            program_.addRow(pinned, -unlimited, 0);
            const Machine& machine = market_.machines[i];
            if (machine.slowIndex < 0) continue;
            const int share = stances_[hour][market_.shareAt(i)] = program_.addVariable(0, 1);
            program_.addRow({{share, 1}, {free, -1}}, -unlimited, 0);
            const double step = machine.rampMw / machine.rangeMw();
            if (hour > 0) program_.addRow({{share, 1}, {stances_[hour - 1][market_.shareAt(i)], -1}}, -step, step);
        }
    }

    /// A stance scaled by the sum of some picks.
    std::vector<int> addCopy(const std::vector<int>& picks) {
        std::vector<int> copy(market_.stanceSize());
        for (int& variable : copy) variable = program_.addVariable(0, 1);
        for (std::size_t i = 0; i < count_; ++i) {
            Terms within{{copy[i], 1}};
            for (const int pick : picks) within.emplace_back(pick, -1);
            program_.addRow(within, -unlimited, 0);
            program_.addRow({{copy[market_.freeAt(i)], 1}, {copy[i], -1}}, -unlimited, 0);
            if (market_.machines[i].slowIndex >= 0)
                program_.addRow({{copy[market_.shareAt(i)], 1}, {copy[market_.freeAt(i)], -1}}, -unlimited, 0);
        }
        return copy;
    }

    void addHour(std::size_t hour) {
        Terms one;
        std::vector<int> unmodelled;
        std::vector<std::vector<int>> parts;
        for (const std::size_t topology : master_.topologies) {
            const double floor = master_.costs.floor(hour, topology);
            if (floor == unlimited) continue;
            const int pick = picks_[hour][topology] = program_.addVariable(0, 1, floor);
            one.emplace_back(pick, 1);
            whole_.push_back(pick);
            if (!master_.modelled.contains({hour, topology})) {
                unmodelled.push_back(pick);
                continue;
            }
            const std::vector<int>& copy = copies_[hour][topology] =
                master_.topologies.size() == 1 ? stances_[hour] : parts.emplace_back(addCopy({pick}));
            const int excess = program_.addVariable(0, unlimited, moneyUnit);
            for (const Cut& cut : master_.costs.cuts(hour, topology)) {
                Terms terms{{excess, -1}, {pick, (cut.constant - floor) / moneyUnit}};
                for (std::size_t k = 0; k < copy.size(); ++k) terms.emplace_back(copy[k], cut.slopes[k] / moneyUnit);
                program_.addRow(terms, -unlimited, 0);
            }
        }
        program_.addRow(one, 1, 1);
        if (!parts.empty() && !unmodelled.empty()) parts.push_back(addCopy(unmodelled));
        for (std::size_t k = 0; !parts.empty() && k < market_.stanceSize(); ++k) {
            Terms sum{{stances_[hour][k], -1}};
            for (const std::vector<int>& part : parts) sum.emplace_back(part[k], 1);
            program_.addRow(sum, 0, 0);
        }
        addCapacity(hour);
    }

    /// The cuts would find this out one commitment at a time.
    void addCapacity(std::size_t hour) {
        const std::vector<double> demand = market_.demandOf(hour);
        Terms least;
        Terms most;
        for (std::size_t i = 0; i < count_; ++i) {
            const Machine& machine = market_.machines[i];
            least.emplace_back(stances_[hour][i], machine.minMw);
            if (machine.slowIndex >= 0) least.emplace_back(stances_[hour][market_.shareAt(i)], machine.rangeMw());
            else most.emplace_back(stances_[hour][market_.freeAt(i)], machine.rangeMw());
        }
        most.insert(most.end(), least.begin(), least.end());
        least.emplace_back(program_.addVariable(0, unlimited, market_.shortagePrice), -1);
        most.emplace_back(program_.addVariable(0, unlimited, market_.shortagePrice), 1);
        program_.addRow(least, -unlimited, std::reduce(demand.begin(), demand.end()));
        program_.addRow(most, std::reduce(demand.begin(), demand.end()), unlimited);
    }

    /// Under this topology some machine must be added or freed, or, if `fewerWillDo`, taken off.
    void exclude(const Choice& choice, bool fewerWillDo) {
        if (!picks_[choice.hour].contains(choice.topology)) return;
        Terms terms{{picks_[choice.hour][choice.topology], -1}};
        double least = 0;
        for (std::size_t k = 0; k < 2 * count_; ++k) {
            if (choice.stance[k] < 0.5) terms.emplace_back(stances_[choice.hour][k], 1);
            else if (fewerWillDo && k < count_) {
                terms.emplace_back(stances_[choice.hour][k], -1);
                --least;
            }
        }
        program_.addRow(terms, least, unlimited);
    }

    void forbid(const std::set<Feedback::Move>& moves) {
        std::map<std::pair<std::size_t, std::size_t>, Terms> rows;
        for (const auto& [hour, from, to] : moves)
            if (picks_[hour].contains(to) && (hour == 0 || picks_[hour - 1].contains(from)))
                rows[{hour, from}].emplace_back(picks_[hour][to], 1);
        for (auto& [key, terms] : rows) {
            if (key.first > 0) terms.emplace_back(picks_[key.first - 1][key.second], 1);
            program_.addRow(terms, -unlimited, key.first > 0 ? 1 : 0);
        }
    }

    static constexpr double moneyUnit = 1000; ///< Of the cuts' rows, to keep their weights near the others'.

    const Master& master_;
    const ReserveMarket& market_;
    std::size_t count_;
    LinearProgram program_;
    std::vector<int> whole_;
    std::vector<std::vector<int>> stances_;
    std::vector<std::map<std::size_t, int>> picks_;
    std::vector<std::map<std::size_t, std::vector<int>>> copies_;
};

} // namespace

Proposal Master::relax(const std::function<bool()>& enough) const { return Program(*this, {}).relax(enough); }

Proposal Master::solve(const Feedback& feedback, double gapDollars, const std::function<bool()>& enough) const {
    return Program(*this, feedback).solve(gapDollars, enough);
}

} // namespace nodal
