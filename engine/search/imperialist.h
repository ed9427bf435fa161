#pragma once

#include "engine/search/search.h"

#include <cstdint>
#include <functional>
#include <stop_token>
#include <vector>

namespace nodal::search {

struct ImperialistSettings {
    int countries = 40;
    int empires = 5;
    int rounds = 120;
    double revolutionRate = 0.1;
    double pull = 2;           ///< A colony moves up to this multiple of the way to its imperialist.
    double colonyWeight = 0.1; ///< Of its colonies' mean, in an empire's cost.
};

struct Conquest {
    Found best;
    std::vector<double> mean; ///< Of all countries, after each round.
    std::vector<double> empires;
};

/// Values many points at once, so that it can use threads. Infinity is allowed.
using Objectives = std::function<std::vector<double>(const std::vector<std::vector<double>>&)>;

/// The imperialist competitive algorithm of Atashpaz-Gargari and Lucas (2007). It ends when one empire remains, or
/// after its rounds. A stopped search returns its best so far.
Conquest imperialistSearch(const Objectives& objectives, const Box& box, const ImperialistSettings& settings,
                           std::uint64_t seed, const std::function<void(const Conquest&)>& watcher = {},
                           const std::stop_token& stop = {});

} // namespace nodal::search
