#pragma once

#include "engine/search/search.h"

#include <functional>
#include <span>
#include <stop_token>
#include <vector>

namespace nodal::search {

/// Returns the value, and fills in the gradient. Infinity ends the search.
using SlopedObjective = std::function<double(std::span<const double> x, std::span<double> gradient)>;

/// NLopt's limited-memory BFGS within a box. It ends when a step gains less than `tolerance`, and returns the best
/// point that it met. Its history has an entry for each evaluation.
Found descend(const SlopedObjective& objective, const Box& box, std::vector<double> start, double tolerance,
              const std::stop_token& stop = {});

} // namespace nodal::search
