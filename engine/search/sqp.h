#pragma once

#include "engine/search/search.h"

namespace nodal::search {

/// Fills in values, and their derivatives row by row unless `slopes` is empty.
struct SmoothFunctions {
    std::size_t count = 0;
    std::function<void(std::span<const double> x, std::span<double> values, std::span<double> slopes)> evaluate;
};

struct SmoothProblem {
    Box box;
    SmoothFunctions objective; ///< One function.
    SmoothFunctions zeros;     ///< Each must be 0.
    SmoothFunctions atMostZero;
};

struct SmoothResult {
    std::vector<double> x;
    bool converged = false; ///< Its steps have stopped, at a point that meets the constraints.
};

/// NLopt's SLSQP. It is dense, so it suits up to a few hundred variables, all of about size 1.
SmoothResult sequentialQuadratic(const SmoothProblem& problem, std::vector<double> start,
                                 const std::stop_token& stop = {});

} // namespace nodal::search
