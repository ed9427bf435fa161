#pragma once

#include "engine/search/search.h"

#include <cmath>
#include <numbers>
#include <random>

namespace nodal::search {

/// The standard fixes its generators but not its distributions, so these are written out: a seed then means the same
/// with any compiler.
class Random {
public:
    explicit Random(std::uint64_t seed) : bits_(seed) {}

    /// From 0 up to 1.
    double share() { return static_cast<double>(bits_() >> 11U) * 0x1p-53; }
    double between(double low, double high) { return low + share() * (high - low); }
    std::size_t below(std::size_t count) { return bits_() % count; }
    double normal() {
        const double radius = std::sqrt(-2 * std::log(1 - share()));
        return radius * std::cos(2 * std::numbers::pi * share());
    }
    std::vector<double> pointIn(const Box& box) {
        std::vector<double> x(box.size());
        for (std::size_t i = 0; i < x.size(); ++i) x[i] = between(box.lower[i], box.upper[i]);
        return x;
    }

private:
    std::mt19937_64 bits_;
};

/// Keeps the better of a point and the best so far.
inline void offer(Found& best, const std::vector<double>& x, double value) {
    if (!(value < best.value)) return;
    best.x = x;
    best.value = value;
}

} // namespace nodal::search
