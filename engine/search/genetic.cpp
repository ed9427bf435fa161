#include "engine/search/random.h"

#include <algorithm>

namespace nodal::search {
namespace {

struct Member {
    std::vector<double> genes;
    double value = 0;
};

const Member& tournament(const std::vector<Member>& population, Random& random) {
    const Member& first = population[random.below(population.size())];
    const Member& second = population[random.below(population.size())];
    return second.value < first.value ? second : first;
}

/// `spread` is the size of a mutation, as a share of the box.
std::vector<double> breed(const std::vector<Member>& population, const Box& box, const GeneticSettings& settings,
                          double spread, Random& random) {
    std::vector<double> child = tournament(population, random).genes;
    const std::vector<double>& mate = tournament(population, random).genes;
    // One blend for all genes keeps a child on the line through its parents, so that it can follow a valley.
    const double blend = random.share() < settings.crossoverRate ? random.between(-0.5, 1.5) : 0;
    for (std::size_t i = 0; i < child.size(); ++i) {
        child[i] = std::lerp(child[i], mate[i], blend);
        if (random.share() < settings.mutationRate)
            child[i] += spread * (box.upper[i] - box.lower[i]) * random.normal();
        child[i] = std::clamp(child[i], box.lower[i], box.upper[i]);
    }
    return child;
}

} // namespace

Found geneticSearch(const Objective& objective, const Box& box, const GeneticSettings& settings, std::uint64_t seed,
                    const Watcher& watcher, const std::stop_token& stop) {
    Random random(seed);
    Found best{random.pointIn(box), std::numeric_limits<double>::infinity(), {}, {}};
    std::vector<Member> population;
    for (int generation = 0; generation <= settings.generations && !stop.stop_requested(); ++generation) {
        const double spread = 0.3 * std::pow(1e-3, static_cast<double>(generation) / settings.generations);
        std::vector<Member> next;
        if (generation > 0) next.push_back({best.x, best.value});
        while (std::ssize(next) < settings.population) {
            std::vector<double> genes =
                generation == 0 ? random.pointIn(box) : breed(population, box, settings, spread, random);
            const double value = objective(genes);
            offer(best, genes, value);
            next.push_back({std::move(genes), value});
        }
        population = std::move(next);
        best.history.push_back(best.value);
        if (watcher) watcher(best);
    }
    return best;
}

} // namespace nodal::search
