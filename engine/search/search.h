#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <stop_token>
#include <vector>

// Searches for the least value of any function within a box. They are seeded, and know nothing of power systems.
namespace nodal::search {

struct Box {
    std::vector<double> lower;
    std::vector<double> upper;
    std::size_t size() const { return lower.size(); }
};

/// May return infinity where it is not defined.
using Objective = std::function<double(std::span<const double>)>;

struct Found {
    std::vector<double> x;
    double value = 0;
    std::vector<double> history; ///< The best value after each iteration, the first being the start.
    std::vector<double> inertia; ///< Of a swarm, at each step.
};

/// Called after each iteration, with the best so far. A stopped search returns its best so far too.
using Watcher = std::function<void(const Found&)>;

struct SwarmSettings {
    enum class Inertia : std::uint8_t {
        Falling, ///< In a straight line from its upper bound to its lower.
        Chaotic  ///< Drawn between its bounds at each step by the logistic map.
    };
    int particles = 20;
    int iterations = 400;
    double ownPull = 2;
    double swarmPull = 2;
    double lowestInertia = 0;
    double highestInertia = 0.9;
    Inertia inertia = Inertia::Chaotic;
};

Found particleSwarm(const Objective& objective, const Box& box, const SwarmSettings& settings, std::uint64_t seed,
                    const Watcher& watcher = {}, const std::stop_token& stop = {});

struct GeneticSettings {
    int population = 20;
    int generations = 400;
    double crossoverRate = 0.9;
    double mutationRate = 0.2; ///< For each gene.
};

/// Real genes, tournaments of two, blend crossover, Gaussian mutation that narrows with time, and one elite.
Found geneticSearch(const Objective& objective, const Box& box, const GeneticSettings& settings, std::uint64_t seed,
                    const Watcher& watcher = {}, const std::stop_token& stop = {});

} // namespace nodal::search
