#include "engine/studies/reactive/lexicographic.h"

#include "engine/model/patch.h"
#include "engine/network/power_flow.h"
#include "engine/opf/opf.h"
#include "engine/studies/reactive/contracts.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace nodal {
namespace {

using Found = Lexicographic::Found;

// Both curves bend most near the edge, so their points crowd there.
constexpr std::array frontierShares{0.004, 0.03, 0.1, 0.25, 0.55};
constexpr std::array costShares{0.002, 0.01, 0.04, 0.15, 0.45};

/// The nearest cap that leaves room to move. On the edge itself the prices are infinite.
double justInside(double edge, double far) { return edge + std::max({1e-3 * (far - edge), 1e-4 * edge, 1e-7}); }

class Method {
public:
    Method(const Case& grid, std::optional<Goal> goal, const Lexicographic* earlier, Progress& progress,
           std::stop_token stop)
        : settings_(grid.reactive), goal_(goal), earlier_(earlier), progress_(progress), stop_(std::move(stop)) {
        run_.grid = operatorsCase(grid);
        run_.grid.scenarios.clear();
    }

    Lexicographic run() {
        progress_.total = 6 + (goal_ ? 0 : frontierShares.size() + costShares.size());
        if (std::ranges::any_of(run_.grid.loads, &Load::responsive))
            if (const Solution market = solveOpf(run_.grid, {}, stop_); market.solved())
                run_.grid = scheduledAt(run_.grid, market);
        if (earlier_ != nullptr && !sameNetwork(earlier_->grid, run_.grid)) earlier_ = nullptr;
        if (solveAlone() && capProfile() && capReserve() && !goal_) traceCurves();
        return std::move(run_);
    }

private:
    /// `near` is where it starts. `loose` solves the same with a cap left out, and serves if it meets that cap anyway.
    Found solve(const Aim& aim, const Found& near, const Found& loose = nullptr) {
        ++progress_.done;
        if (loose && loose->profile <= aim.profileCap && loose->reserve <= aim.reserveCap) return loose;
        Found& found = run_.solved[aim];
        if (!found && earlier_ != nullptr && earlier_->solved.contains(aim)) found = earlier_->solved.at(aim);
        if (!found)
            found = std::make_shared<const Attained>(attain(run_.grid, aim, near ? &near->solution : nullptr, stop_));
        return found;
    }

    bool stands(const Found& found, std::string_view what) {
        if (!found->solution.solved())
            run_.failed.fail(
                Status::NotConverged,
                fmt::format("The least {} was not found. If a cap is near the edge of what can be met, raise it.",
                            what));
        return found->solution.solved();
    }

    bool solveAlone() {
        run_.leastCost = solve({}, nullptr);
        if (!run_.leastCost->solution.solved()) {
            run_.failed = run_.leastCost->solution;
            return false;
        }
        run_.leastProfile = solve({Goal::Profile}, run_.leastCost);
        run_.leastReserve = solve({Goal::Reserve}, run_.leastCost);
        return stands(run_.leastProfile, "profile index") && stands(run_.leastReserve, "reserve index");
    }

    double attainable(std::string_view name, double wanted, double edge, double far) {
        const double nearest = justInside(edge, far);
        if (wanted >= nearest) return wanted;
        run_.warnings.push_back(
            {Severity::Warning,
             fmt::format("The {} cap, {:.5g}, {}: the edge is at {:.5g}. The cap used is {:.5g}, just inside it.", name,
                         wanted, wanted < edge ? "cannot be met" : "leaves no room", edge, nearest),
             {}});
        return nearest;
    }

    bool capProfile() {
        const double least = run_.leastProfile->profile;
        const double free = run_.leastCost->profile;
        double& cap = run_.aim.profileCap;
        run_.profileCapGiven = settings_.profileCap < unlimited && goal_ != Goal::Profile;
        if (run_.profileCapGiven) cap = attainable("profile", settings_.profileCap, least, free);
        else if (!goal_) cap = std::max((least + free) / 2, justInside(least, free));
        run_.edge = solve({Goal::Reserve, cap}, run_.leastProfile, run_.leastReserve);
        run_.halfway = solve({Goal::Cost, cap}, run_.leastProfile, run_.leastCost);
        return stands(run_.edge, "reserve index under the profile cap") &&
               stands(run_.halfway, "cost under the profile cap");
    }

    bool capReserve() {
        const double least = run_.edge->reserve;
        const double free = run_.halfway->reserve;
        Aim& aim = run_.aim;
        aim.goal = goal_.value_or(Goal::Cost);
        run_.reserveCapGiven = settings_.reserveCap < unlimited && goal_ != Goal::Reserve;
        if (run_.reserveCapGiven) aim.reserveCap = attainable("reserve", settings_.reserveCap, least, free);
        else if (!goal_)
            aim.reserveCap = std::max(least + settings_.stepPercent / 100 * (free - least), justInside(least, free));
        const std::array loose{run_.halfway, run_.leastProfile, run_.edge};
        const Found found = solve(aim, run_.edge, loose[static_cast<std::size_t>(aim.goal)]);
        if (stands(found, "objective under the caps")) run_.result = found;
        return run_.result != nullptr;
    }

    void traceCurves() {
        const auto trace = [this](std::span<const double> shares, double least, double free, const auto& solveAt) {
            std::vector<Lexicographic::CurvePoint> curve;
            for (const double share : shares) {
                const double cap = least + share * (free - least);
                if (cap < justInside(least, free) || stop_.stop_requested()) continue;
                if (const Found found = solveAt(cap); found->solution.solved()) curve.push_back({cap, found});
            }
            return curve;
        };
        run_.frontier = trace(frontierShares, run_.leastProfile->profile, run_.leastReserve->profile,
                              [this](double cap) { return solve({Goal::Reserve, cap}, run_.leastProfile); });
        run_.frontier.push_back({run_.leastReserve->profile, run_.leastReserve});
        run_.frontier.push_back({run_.leastProfile->profile, run_.leastProfile});
        run_.frontier.push_back({run_.edge->profile, run_.edge});
        run_.costCurve = trace(costShares, run_.edge->reserve, run_.halfway->reserve,
                               [this](double cap) { return solve({Goal::Cost, run_.aim.profileCap, cap}, run_.edge); });
        run_.costCurve.push_back({run_.halfway->reserve, run_.halfway});
        run_.costCurve.push_back({run_.aim.reserveCap, run_.result});
        for (auto* curve : {&run_.frontier, &run_.costCurve})
            std::ranges::stable_sort(*curve, {}, &Lexicographic::CurvePoint::cap);
    }

    const ReactiveSettings& settings_;
    std::optional<Goal> goal_;
    const Lexicographic* earlier_;
    Progress& progress_;
    std::stop_token stop_;
    Lexicographic run_;
};

} // namespace

Lexicographic runLexicographic(const Case& grid, std::optional<Goal> goal, const Lexicographic* earlier,
                               Progress& progress, const std::stop_token& stop) {
    if (const std::string objection = objectionToContracts(grid); !objection.empty()) throw InputError(objection);
    return Method(grid, goal, earlier, progress, stop).run();
}

} // namespace nodal
