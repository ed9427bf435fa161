#pragma once

#include "engine/studies/study.h"

namespace nodal {

/// Solves the base case and each of its scenarios, and sets them side by side.
Study scenariosStudy();

} // namespace nodal
