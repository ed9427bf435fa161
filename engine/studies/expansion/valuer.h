#pragma once

#include "engine/studies/expansion/horizon.h"

#include <functional>
#include <map>
#include <stop_token>
#include <utility>
#include <vector>

namespace nodal {

/// Values plans. Each market that they need is cleared once, on any number of threads, and then remembered.
class Valuer {
public:
    Valuer(const Horizon& horizon, int threads, std::stop_token stop)
        : horizon_(horizon), threads_(threads), stop_(std::move(stop)) {}

    /// What is built, and the year.
    using State = std::pair<Built, int>;
    /// For each state, its year's discounted welfare above that with nothing built. Minus infinity if a market has no
    /// answer, or the work was stopped.
    std::vector<double> benefits(const std::vector<State>& states);
    /// Net present values.
    std::vector<double> values(const std::vector<Plan>& plans);
    /// The discounted welfare that would be gained if nothing limited any flow. No plan's benefit is greater.
    double withoutCongestion() const;

    std::size_t cleared() const { return known_.size() * horizon_.patterns().size(); }
    std::size_t asked() const { return asked_ * horizon_.patterns().size(); }

private:
    double yearlyCost(const State& state, bool limited) const;

    const Horizon& horizon_;
    int threads_;
    std::stop_token stop_;
    std::map<State, double> known_;
    std::size_t asked_ = 0;
};

struct ExactPlan {
    Plan plan;
    double value = 0;
    std::vector<std::size_t> shortlist; ///< No plan of these candidates alone is better.
    std::vector<double> values;         ///< The best value as the list grew.
};

/// Dynamic programming over years and sets of built candidates. The list grows by the candidate that earns most for its
/// cost, in turn beside the best plan so far and by itself. Stopped, it returns the answer for the list so far.
ExactPlan planExactly(const Horizon& horizon, Valuer& valuer, const std::function<void(const ExactPlan&)>& watcher,
                      const std::stop_token& stop);

} // namespace nodal
