#pragma once

#include "engine/studies/reserve/market.h"

#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <stop_token>
#include <vector>

namespace nodal {

class DcHour;
class LinearProgram;

/// An hour's cost is at least constant + slopes . stance.
struct Cut {
    double constant = 0;
    std::vector<double> slopes;

    double at(const Stance& stance) const {
        return std::inner_product(slopes.begin(), slopes.end(), stance.begin(), constant);
    }
};

/// One hour with its integers chosen. The topology is an index of the market's.
struct Choice {
    std::size_t hour = 0;
    std::size_t topology = 0;
    Stance stance;

    auto operator<=>(const Choice&) const = default;
};

/// What is known of each hour's DC cost under each topology: exact values where it has been solved, and bounds
/// everywhere. Hours with the same loads share them. Each topology has one program, which only one thread solves, so
/// the answers do not depend on the number of threads.
class HourCosts {
public:
    struct Known {
        double cost = unlimited; ///< With any imbalance at the shortage price.
        double imbalanceMw = 0;
        std::size_t imbalanceBus = 0;
        Operation normal;

        bool feasible() const { return cost < unlimited && imbalanceMw == 0; }
    };

    HourCosts(const ReserveMarket& market, int threads, std::stop_token stop);
    ~HourCosts();
    HourCosts(const HourCosts&) = delete;
    HourCosts& operator=(const HourCosts&) = delete;

    /// Bounds each hour by itself under these topologies, until `enough`. Returns those that were finished.
    std::vector<std::size_t> survey(const std::vector<std::size_t>& topologies, const std::function<bool()>& enough);
    double floor(std::size_t hour, std::size_t topology) const { return entry(hour, topology).floor; }
    const std::vector<Cut>& cuts(std::size_t hour, std::size_t topology) const { return entry(hour, topology).cuts; }

    /// Solves those that are not known yet, and keeps a cut from each. False if all were known.
    bool learn(const std::vector<Choice>& choices);
    const Known* find(const Choice& choice) const;
    /// The cost, or else the best bound on it.
    double estimate(const Choice& choice) const;

    /// A day with its integers fixed, in full. Ramps hold, and the slow machines' shares are chosen anew. It is never
    /// stopped. Empty if there is no such day.
    std::vector<HourSchedule> schedule(const std::vector<Choice>& day);

private:
    struct Entry {
        double floor = 0;
        std::vector<Cut> cuts;
        std::map<Stance, Known> known;
    };
    struct Lane;

    const Entry& entry(std::size_t hour, std::size_t topology) const { return entries_[market_.twins[hour]][topology]; }
    Lane& lane(std::size_t topology);
    /// Null if it has no answer.
    std::optional<Cut> solve(std::size_t hour, std::size_t topology, const Stance& lowest, const Stance& highest,
                             const std::stop_token& stop);
    void findFloor(std::size_t hour, std::size_t topology);
    std::vector<HourSchedule> scheduleWithRamps(const std::vector<Choice>& day) const;

    const ReserveMarket& market_;
    int threads_;
    std::stop_token stop_;
    std::vector<std::vector<Entry>> entries_;
    std::vector<std::unique_ptr<Lane>> lanes_;
    std::vector<char> surveyed_;
};

} // namespace nodal
