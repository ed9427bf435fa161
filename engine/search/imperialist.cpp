#include "engine/search/imperialist.h"

#include "engine/search/random.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace nodal::search {

namespace {

/// An empire lists its countries, the imperialist first.
using Empire = std::vector<std::size_t>;

/// The worst cost less each one's own, as shares of the whole.
std::vector<double> powersOf(std::vector<double> costs) {
    const double worst = std::ranges::max(costs);
    for (double& cost : costs) cost = std::isfinite(worst) ? worst - cost : static_cast<double>(std::isfinite(cost));
    const double sum = std::reduce(costs.begin(), costs.end());
    for (double& power : costs) power = sum > 0 ? power / sum : 1 / static_cast<double>(costs.size());
    return costs;
}

class World {
public:
    World(const Objectives& objectives, const Box& box, const ImperialistSettings& settings, std::uint64_t seed)
        : objectives_(objectives), box_(box), settings_(settings), random_(seed) {}

    /// Each country has a level of its own, and scatters about it. In many dimensions, points drawn evenly from the
    /// box would all have nearly the same mean.
    void found() {
        for (int i = 0; i < settings_.countries; ++i) {
            const double level = random_.share();
            std::vector<double>& x = places_.emplace_back(box_.size());
            for (std::size_t k = 0; k < x.size(); ++k)
                x[k] =
                    std::lerp(box_.lower[k], box_.upper[k], std::clamp(level + random_.between(-0.1, 0.1), 0.0, 1.0));
        }
        costs_ = objectives_(places_);
        std::vector<std::size_t> order(places_.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, {}, [this](std::size_t i) { return costs_[i]; });
        const auto count = static_cast<std::size_t>(std::min(settings_.empires, settings_.countries / 2));
        std::vector<double> costs;
        for (std::size_t i = 0; i < count; ++i) {
            empires_.push_back({order[i], order[count + i]}); // Even the weakest starts with a colony.
            costs.push_back(costs_[order[i]]);
        }
        const std::vector<double> powers = powersOf(costs);
        for (std::size_t i = 2 * count; i < order.size(); ++i) {
            std::size_t owner = 0;
            for (double drawn = random_.share() - powers[0]; drawn > 0 && owner + 1 < count;) drawn -= powers[++owner];
            empires_[owner].push_back(order[i]);
        }
    }

    void assimilate() {
        std::vector<std::size_t> colonies;
        std::vector<std::vector<double>> moved;
        for (const Empire& empire : empires_) {
            for (std::size_t i = 1; i < empire.size(); ++i) {
                colonies.push_back(empire[i]);
                moved.push_back(towards(places_[empire[i]], places_[empire[0]]));
            }
        }
        const std::vector<double> costs = objectives_(moved);
        for (std::size_t i = 0; i < colonies.size(); ++i) {
            places_[colonies[i]] = std::move(moved[i]);
            costs_[colonies[i]] = costs[i];
        }
        for (Empire& empire : empires_)
            std::ranges::stable_sort(empire, {}, [this](std::size_t i) { return costs_[i]; });
    }

    /// The weakest colony of the weakest empire changes hands. An empire with no colony falls.
    void compete() {
        unite();
        if (empires_.size() < 2) return;
        std::vector<double> costs;
        for (const Empire& empire : empires_) {
            double sum = 0;
            for (std::size_t i = 1; i < empire.size(); ++i) sum += costs_[empire[i]];
            costs.push_back(costs_[empire[0]] + settings_.colonyWeight * sum / static_cast<double>(empire.size() - 1));
        }
        const auto weakest = std::ranges::max_element(costs) - costs.begin();
        std::vector<double> claims = powersOf(costs);
        for (double& claim : claims) claim -= random_.share();
        claims[weakest] = -2;
        Empire& winner = empires_[std::ranges::max_element(claims) - claims.begin()];
        Empire& loser = empires_[weakest];
        const auto kept = loser.size() > 2 ? std::ssize(loser) - 1 : 0;
        winner.insert(winner.end(), loser.begin() + kept, loser.end());
        loser.resize(kept);
        std::erase(empires_, Empire());
    }

    void record(Conquest& conquest) const {
        double sum = 0;
        double count = 0;
        for (std::size_t i = 0; i < costs_.size(); ++i) {
            offer(conquest.best, places_[i], costs_[i]);
            sum += std::isfinite(costs_[i]) ? costs_[i] : 0;
            count += std::isfinite(costs_[i]) ? 1 : 0;
        }
        conquest.best.history.push_back(conquest.best.value);
        conquest.mean.push_back(sum / count);
        conquest.empires.push_back(static_cast<double>(empires_.size()));
    }

private:
    /// Empires that have come to the same place would only pass a colony back and forth, so they become one.
    void unite() {
        const auto together = [this](const Empire& a, const Empire& b) {
            for (std::size_t k = 0; k < box_.size(); ++k)
                if (std::abs(places_[a[0]][k] - places_[b[0]][k]) > 1e-3 * (box_.upper[k] - box_.lower[k]))
                    return false;
            return true;
        };
        for (auto empire = empires_.begin(); empire != empires_.end(); ++empire) {
            const auto twin =
                std::find_if(empire + 1, empires_.end(), [&](const Empire& other) { return together(*empire, other); });
            if (twin == empires_.end()) continue;
            empire->insert(empire->end(), twin->begin(), twin->end());
            empires_.erase(twin);
        }
    }

    /// A fraction drawn for each coordinate gives both the random step and the random deviation from the straight line.
    /// A revolution draws a tenth of the coordinates afresh.
    std::vector<double> towards(std::vector<double> x, const std::vector<double>& imperialist) {
        const bool revolts = random_.share() < settings_.revolutionRate;
        for (std::size_t k = 0; k < x.size(); ++k) {
            x[k] = std::clamp(std::lerp(x[k], imperialist[k], random_.between(0, settings_.pull)), box_.lower[k],
                              box_.upper[k]);
            if (revolts && random_.share() < std::max(0.1, 1 / static_cast<double>(x.size())))
                x[k] = random_.between(box_.lower[k], box_.upper[k]);
        }
        return x;
    }

    const Objectives& objectives_;
    const Box& box_;
    const ImperialistSettings& settings_;
    Random random_;
    std::vector<std::vector<double>> places_;
    std::vector<double> costs_;
    std::vector<Empire> empires_;
};

} // namespace

Conquest imperialistSearch(const Objectives& objectives, const Box& box, const ImperialistSettings& settings,
                           std::uint64_t seed, const std::function<void(const Conquest&)>& watcher,
                           const std::stop_token& stop) {
    Conquest conquest{{box.lower, std::numeric_limits<double>::infinity(), {}, {}}, {}, {}};
    World world(objectives, box, settings, seed);
    world.found();
    world.record(conquest);
    for (int round = 0; round < settings.rounds && !stop.stop_requested() &&
                        (conquest.empires.back() > 1 || conquest.empires.front() == 1);
         ++round) {
        world.assimilate();
        world.compete();
        world.record(conquest);
        if (watcher) watcher(conquest);
    }
    return conquest;
}

} // namespace nodal::search
