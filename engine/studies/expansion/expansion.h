#pragma once

#include "engine/studies/study.h"

namespace nodal {

/// Transmission expansion by users' benefit: which candidates to build in which year, and who gains.
Study expansionStudy();

} // namespace nodal
