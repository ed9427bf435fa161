#pragma once

#include "engine/studies/study.h"

namespace nodal {

/// N-1: a power flow after the loss of each branch and each unit, worst first.
Study contingencyStudy();

} // namespace nodal
