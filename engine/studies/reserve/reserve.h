#pragma once

#include "engine/studies/study.h"

namespace nodal {

/// The day-ahead market for energy and reserve, with outages and stable line switching.
Study reserveStudy();

} // namespace nodal
