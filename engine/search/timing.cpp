#include "engine/search/timing.h"

#include "engine/search/random.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace nodal::search {

namespace {

class Breeder {
public:
    Breeder(const TimingSettings& settings, std::uint64_t seed) : settings_(settings), random_(seed) {}

    /// Good plans build little, so the first ones hold a few items each.
    Timing founder() {
        Timing timing(settings_.items, settings_.periods);
        for (std::size_t left = 1 + random_.below(4); left > 0; --left)
            timing[random_.below(timing.size())] = static_cast<int>(random_.below(settings_.periods));
        return timing;
    }

    /// The parents are in order of merit.
    Timing child(const std::vector<Timing>& parents) {
        Timing genes = tournament(parents);
        if (random_.share() < settings_.crossoverRate) {
            const Timing& mate = tournament(parents);
            if (random_.share() < 0.5) {
                const auto cut = static_cast<std::ptrdiff_t>(random_.below(genes.size()));
                std::copy(mate.begin() + cut, mate.end(), genes.begin() + cut);
            } else {
                const double blend = random_.share();
                for (std::size_t i = 0; i < genes.size(); ++i)
                    genes[i] = static_cast<int>(std::lround(std::lerp(genes[i], mate[i], blend)));
            }
        }
        mutate(genes);
        return genes;
    }

private:
    const Timing& tournament(const std::vector<Timing>& parents) {
        const std::size_t first = random_.below(parents.size());
        const std::size_t second = random_.below(parents.size());
        return parents[std::min({first, second, random_.below(parents.size())})];
    }

    /// Half the resets fall on the few items that are in the plan; else they would seldom be retimed or dropped.
    void mutate(Timing& genes) {
        const auto used =
            static_cast<double>(std::ranges::count_if(genes, [this](int gene) { return gene < settings_.periods; }));
        for (int& gene : genes) {
            const bool inPlan = gene < settings_.periods;
            if (random_.share() * (inPlan ? used + 1 : settings_.items - used) >= settings_.mutations / 2) continue;
            gene = inPlan && random_.share() < 0.5 ? settings_.periods
                                                   : static_cast<int>(random_.below(settings_.periods));
        }
    }

    const TimingSettings& settings_;
    Random random_;
};

} // namespace

BestTiming evolveTiming(const TimingValues& valuesOf, const TimingSettings& settings, std::uint64_t seed,
                        const std::function<void(const BestTiming&)>& watcher, const std::stop_token& stop) {
    Breeder breeder(settings, seed);
    BestTiming found{Timing(settings.items, settings.periods), 0, {}, {}};
    std::vector<Timing> parents{found.timing};
    for (int generation = 0, stalled = 0;
         settings.items > 0 && generation <= settings.generations && stalled < settings.patience; ++generation) {
        std::vector<Timing> next(
            parents.begin(),
            parents.begin() + std::min<std::ptrdiff_t>({settings.elite, settings.population / 2, std::ssize(parents)}));
        // Twins would crowd out the rest. A tiny problem may have too few plans to avoid them.
        for (int tries = 0; std::ssize(next) < settings.population && tries < 20 * settings.population; ++tries)
            if (Timing born = generation == 0 ? breeder.founder() : breeder.child(parents);
                std::ranges::find(next, born) == next.end())
                next.push_back(std::move(born));
        std::vector<double> values = valuesOf(next);
        if (stop.stop_requested()) break;
        std::vector<std::size_t> order(next.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, std::greater{}, [&](std::size_t i) { return values[i]; });
        parents.clear();
        for (const std::size_t i : order) parents.push_back(std::move(next[i]));
        ++stalled;
        if (const double top = values[order[0]]; top > found.value) {
            found.timing = parents[0];
            found.value = top;
            stalled = 0;
        }
        std::erase_if(values, [](double value) { return !std::isfinite(value); });
        found.best.push_back(found.value);
        found.mean.push_back(std::reduce(values.begin(), values.end()) / static_cast<double>(values.size()));
        if (watcher) watcher(found);
    }
    return found;
}

} // namespace nodal::search
