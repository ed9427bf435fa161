#pragma once

#include "engine/opf/opf.h"

#include <stop_token>

namespace nodal {

/// The OPF in which any fixed load may be shed, at its power factor, for the case's value of lost load. What is shed
/// is in `shortfalls`, each bus's `lostMw` and `lostLoadMw`, and is no part of the objective.
Solution solveWithShedding(const Case& grid, const OpfSettings& settings = {}, const std::stop_token& stop = {});

/// Makes each fixed load one that gives way at a price.
void makeLoadsSheddable(Case& grid, double price);

} // namespace nodal
