#pragma once

#include "engine/studies/study.h"

namespace nodal {

/// Prices reactive power by least cost under caps on the voltage profile and on the use of reactive reserve.
Study reactiveStudy();

} // namespace nodal
