#pragma once

#include "engine/studies/study.h"

namespace nodal {

/// The swing of every rotor after one branch opens or closes.
Study transientStudy();

} // namespace nodal
