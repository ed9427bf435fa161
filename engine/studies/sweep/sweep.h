#pragma once

#include "engine/studies/study.h"

namespace nodal {

/// Solves the case at evenly spaced values of one field, as `Case::sweep` says. A value with no answer is reported,
/// and the others stand.
Study sweepStudy();

} // namespace nodal
