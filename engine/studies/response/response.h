#pragma once

#include "engine/studies/study.h"

namespace nodal {

/// Emergency demand response: the incentive at each bus and hour that makes a day cheapest.
Study responseStudy();

} // namespace nodal
