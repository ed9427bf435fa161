#pragma once

#include "engine/model/case.h"

#include <string>
#include <vector>

namespace nodal {

/// Fills whichever of candidates, patterns and growth the case has none of. Returns a sentence for each.
std::vector<std::string> addExpansionDefaults(Case& grid);

} // namespace nodal
