#pragma once

#include <cstdint>
#include <functional>
#include <stop_token>
#include <vector>

namespace nodal::search {

/// For each item, a period from 0 to `periods` - 1, or `periods` for never.
using Timing = std::vector<int>;

struct TimingSettings {
    int items = 0;
    int periods = 1;
    int population = 60;
    int generations = 300;
    int patience = 60; ///< Generations without a better best, after which it ends.
    double crossoverRate = 0.9;
    double mutations = 1.5; ///< Genes of a child that are drawn afresh, on average.
    int elite = 2;
};

struct BestTiming {
    Timing timing;
    double value = 0;
    std::vector<double> best; ///< After each generation.
    std::vector<double> mean;
};

/// Values a whole generation at once, so that it can share work and use threads. Minus infinity is allowed.
using TimingValues = std::function<std::vector<double>(const std::vector<Timing>&)>;

/// A genetic search for the greatest value: integer genes, tournaments, one-point and arithmetic crossover, mutation
/// by random reset, and elitism. "Never" for all is in the first generation, and must be worth 0.
/// A stopped search returns its best so far.
BestTiming evolveTiming(const TimingValues& valuesOf, const TimingSettings& settings, std::uint64_t seed,
                        const std::function<void(const BestTiming&)>& watcher = {}, const std::stop_token& stop = {});

} // namespace nodal::search
